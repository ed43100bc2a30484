"""Notes, comments and remarks that surely contradict the counts. A person reviews the others."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence

from xlrel._remembering import in_batches
from xlrel.cells import values, words
from xlrel.cells._rules.counted import DESCRIBES, Counted, in_full
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import CELL_COMMENTS, IGNORE, SKIP_ROW, Answer
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.draft import NOT_UNDERSTOOD
from xlrel.cells.layout.faults import Fault
from xlrel.cells.layout.rows import REMARK
from xlrel.cells.layout.withdrawn import is_void_mark

_SAME_ITEMS = (
    "so this row and another may hold the same items. Mark the one that should not count as Void."
)
_RETEST = "so these items may be counted already. If they are fresh items, clear that mark."


@in_batches
def _told(cells: Sequence[values.Cell]) -> list[tuple[int, str]]:
    """The texts that tell of failures (0), of the same items again (1), and of a retest (2)."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    short = [text for text in texts if 2 < len(text) < 20 and text[-1].isalpha()]
    wordy = [text for text in texts if " " in text or not text.isascii()]
    failing = free_text.telling_of_failure(wordy, counted_only=True)
    failing |= {text for text in short if words.is_word(text, "fail")}
    retests = {text for text in short if words.is_word(text, "retest")}
    kinds = enumerate((failing, free_text.saying(wordy, "again"), retests))
    return [(kind, text) for kind, found in kinds for text in found]


def in_column(counted: Counted, column: Column) -> Iterator[Fault]:
    layout, ignore = counted.layout, Answer(column.name, IGNORE)
    if not counted.has_results or "Lot" not in layout.wanted:
        return
    told = set(_told(column.filled))
    failing, repeats, retests = ({text for of, text in told if of == kind} for kind in range(3))
    for row, cell in enumerate(column.cells) if told else ():
        if cell in failing and counted.has_fewer_than(cell, row):
            what = f"but the row has {'fewer' if counted.failures[row] else 'no failure'}."
            yield counted.doubt("failure-told", row, column, f"{what} Correct one.", ignore)
        elif cell in repeats:
            yield counted.doubt("same-items", row, column, _SAME_ITEMS, ignore)
        elif cell in retests and not counted.failures[row] and not layout.meaning("Serial"):
            yield counted.doubt("retest", row, column, _RETEST, Answer(values.tidy(cell), SKIP_ROW))


def in_cells(counted: Counted) -> Iterator[Fault]:
    """Words that tell of failures, or of a retest, on a row that has no failure."""
    for column in counted.layout.columns:
        if column.use == "Note" or column.why in (DESCRIBES, NOT_UNDERSTOOD):
            yield from in_column(counted, column)


def in_comments(counted: Counted) -> Iterator[Fault]:
    layout = counted.layout
    if not (layout.grid.comments and counted.has_results) or "Lot" not in layout.wanted:
        return
    columns = {column.index: column for column in layout.columns}
    said = {place: _without_author(text) for place, text in layout.grid.comments.items()}
    texts = list(set(said.values()))
    failing = free_text.telling_of_failure(texts, counted_only=True)
    failing |= {text for text in texts if words.is_word(text, "fail")}
    void = free_text.withdrawing(texts).union(filter(is_void_mark, texts))
    for (line, index), text in said.items():
        row = bisect_left(layout.lines, line)
        if layout.lines[row : row + 1] != [line]:
            continue
        if text in failing and counted.has_fewer_than(text, row):
            code, what = (
                "failure-told",
                "tells of failures that the row does not hold. Correct one.",
            )
        elif text in void:
            code = "void"
            what = "suggests that the row is not meant to count. If it should, reword the comment."
        else:
            continue
        if not layout.answers.meaning(CELL_COMMENTS, [IGNORE]):
            asked = f"the comment {in_full(text)} on this cell {what}"
            yield layout._doubt(
                code, line, columns.get(index), asked, Answer(CELL_COMMENTS, IGNORE)
            )


def _without_author(comment: str) -> str:
    """Excel starts a comment with a line such as "Maria:"."""
    first, _, rest = comment.strip().partition("\n")
    return rest.strip() if first.rstrip().endswith(":") and rest else comment.strip()


def in_remarks(counted: Counted) -> Iterator[Fault]:
    """A remark that has more failures than the lots that it names, or else than all."""
    layout = counted.layout
    rows = {line: layout.grid.rows[line] for line, why in layout.left_out if why == REMARK}
    texts = {n: " ".join(str(c) for c in row if not values.is_blank(c)) for n, row in rows.items()}
    telling = free_text.telling_of_failure(list(set(texts.values())), counted_only=True)
    if not telling or layout.has_questions:
        return
    by_lot, in_all = _failures_by_lot(counted), sum(counted.failures)
    for line, text in ((line, text) for line, text in texts.items() if text in telling):
        parts = {part.strip(".,:;()[]#*") for part in text.casefold().split()}
        named, told = [by_lot[p] for p in parts if p in by_lot], free_text.count_failed(text)
        if told > (sum(named) if named else in_all):
            asked = (
                f"the remark {in_full(text)} tells of failures that the rows do not hold. "
                "Give those tests a row."
            )
            yield layout._doubt("failure-told", line, layout.key, asked)


def _failures_by_lot(counted: Counted) -> dict[str, int]:
    """Without names such as 1 or A, which would be found in any remark."""
    key, found = counted.layout.key, Counter[str]()
    names = key.each(lambda name: values.show(name).strip('"').casefold()) if key else []
    for name, failures in zip(names, counted.failures):
        found[name] += failures
    return {name: count for name, count in found.items() if len(name) > 1 + name.isdigit()}
