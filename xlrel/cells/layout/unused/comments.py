"""Comments attached to the cells of a test log, which may say what its columns do not."""

from bisect import bisect_left

from xlrel.cells import values
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import CELL_COMMENTS, IGNORE, Answer
from xlrel.cells.layout.unused.counted import Counted
from xlrel.cells.layout.withdrawn import is_void_mark


def check(counted: Counted) -> None:
    layout = counted.layout
    if not (layout.grid.comments and counted.has_results) or "Lot" not in layout.wanted:
        return
    columns = {column.index: column for column in layout.columns}
    said = {place: _without_author(text) for place, text in layout.grid.comments.items()}
    texts = list(set(said.values()))
    failing = free_text.telling_of_failure(texts)
    void = free_text.withdrawing(texts).union(filter(is_void_mark, texts))
    for (line, index), text in sorted(said.items()):
        row = bisect_left(layout.lines, line)
        if layout.lines[row : row + 1] != [line]:
            continue
        if text in failing and counted.has_fewer_than(text, row):
            what = "tells of failures that the row does not hold. Correct one."
        elif text in void:
            what = "suggests that the row is not meant to count. If it should, reword the comment."
        else:
            continue
        if not layout.answers.meaning(CELL_COMMENTS, [IGNORE]):
            asked = f"the comment {values.show(text)} on this cell {what}"
            layout.doubt(line, columns.get(index), asked, what, Answer(CELL_COMMENTS, IGNORE))


def _without_author(comment: str) -> str:
    """Excel starts a comment with a line such as "Maria:"."""
    first, _, rest = comment.strip().partition("\n")
    return rest.strip() if first.rstrip().endswith(":") and rest else comment.strip()
