"""Where a table's header is, and the title of each column, from one row or from several."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from xlrel._schema import columns as schema
from xlrel.cells import values, words
from xlrel.cells.grids import Grid, column_letters
from xlrel.cells.layout.answers import Answers
from xlrel.cells.layout.titles import Title, joined, qualified, read_title
from xlrel.cells.values import Cell

SEARCH_ROWS = 50
# The column that a header usually turns out to be, or to supply, once its values are seen.
USUALLY = {
    "Quantity": "Size",
    "Sample": "Tested",
    "Failed": "Failures",
    "Passed": "Tested",
    "Target": "Required",
    "Item": "Product",
    "Piece": "Serial",
    "Status": "Result",
}
_OWN_HEADERS = [
    {column.name for column in schema.of(table) if column.since == 1}
    for table in (schema.LOTS, schema.TESTS)
]


@dataclass(frozen=True)
class Header:
    """It takes up the lines from `first` to `last`; `line` is the one with the most names."""

    first: int
    line: int
    last: int
    titles: list[Title]


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return values.tidy(cell)
    return "" if cell is None or values.is_broken(cell) else values.show(cell)


def is_own(texts: Iterable[str]) -> bool:
    """Whether these are the headers of Lots or of Tests in a register that xlrel made."""
    return any(map(set(texts).issuperset, _OWN_HEADERS))


def spelled(text: str, wanted: dict[str, str]) -> str | None:
    """The wanted column that the text spells out. `wanted` has each name under its key."""
    name = wanted.get(words.key(text)) if text else None
    if name is None and text and words.header_key(text) not in words.meanings("headers"):
        name = wanted.get(words.header_key(text))
    return name


def _names_in(row: Sequence[Cell], wanted: dict[str, str], answers: Answers | None) -> set[str]:
    found: set[str] = set()
    for text in {cell for cell in row if isinstance(cell, str) and cell}:
        name = answers.column(text) if answers else None
        name = name or spelled(text, wanted) or read_title(text).meaning
        if name:
            found.add(name if name in wanted.values() else USUALLY.get(name, name))
    return found.intersection(wanted.values())


def find(
    grid: Grid, names: Sequence[str], required: Sequence[str], answers: Answers | None
) -> int | None:
    wanted = {words.key(name): name for name in names}
    width = max(map(len, grid.rows[:SEARCH_ROWS]), default=0)
    said = {at: answers.column(f"column {column_letters(at)}") for at in range(width) if answers}
    lettered = {at: name for at, name in said.items() if name and name in names}
    best, most = None, 0
    for index, row in enumerate(grid.rows[:SEARCH_ROWS]):
        found = _names_in(row, wanted, answers)
        if lettered and not any(map(_is_figure, row)) and sum(map(bool, map(_text, row))) > 1:
            found.update(name for at, name in lettered.items() if at < len(row))
        if found.issuperset(required) and len(found) > most:
            best, most = index, len(found)
    return best


def _is_figure(cell: Cell) -> bool:
    """A number, a date or an error value: what no header holds."""
    text = _text(cell)
    return values.is_broken(cell) or (any(map(str.isdigit, text)) and not text[0].isalpha())


def _is_small(text: str) -> bool:
    """Whether it holds only words such as qty and no., or nothing."""
    return joined("quantity", "number", "of").issuperset(words.tokens(text))


def _is_units(texts: list[str]) -> bool:
    filled = [text.strip("[]") for text in texts if text.strip("-–—")]
    sure = [text for text in filled if len(text) > 1 or text == "%"]  # a lot may be called A
    return bool(sure) and all(
        words.is_word(text, "pieces", "unit") or (words.tokens(text) and _is_small(text))
        for text in filled
    )


def _is_numbering(texts: list[str]) -> bool:
    """The line 1, 2, 3... that official forms put under their header."""
    filled = [text for text in texts if text]
    return len(filled) > 3 and filled == [str(number + 1) for number in range(len(filled))]


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Whether the lower row translates the upper one, finishes it, or divides its columns."""
    above, below = ([read_title(text).meaning for text in row] for row in (upper, lower))
    names = [at for at, meaning in enumerate(above) if meaning in ("Lot", "Block")]
    if not all(_is_small(lower[at]) for at in names):
        return all(below[at] == above[at] for at in names) and upper != lower
    filled = [at for at, text in enumerate(lower) if text and at not in names]
    divided = [at for at in filled if at - 1 in filled and not upper[at]]
    results = [at for at in filled if words.is_word(lower[at], "pass", "fail")]
    if divided:  # Pass and Fail must be two columns, and not one test and a remark
        return all(below[at] for at in divided) or (bool(names) and not results)
    known = [at for at in filled if read_title(f"{upper[at]} {lower[at]}").meaning or below[at]]
    is_test = any(above[at] in (None, "Result", "Status") for at in results)
    return len(known) > 1 and not is_test


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    """A heading over several columns stands for each of them."""
    spread = list(upper)
    for index in range(1, len(spread)):
        if not spread[index] and lower[index] and lower[index - 1]:
            spread[index] = spread[index - 1]
    return spread


def _combined(upper: str, lower: str) -> Title:
    if not (upper and lower) or upper == lower:
        return read_title(upper or lower)
    both, above, below = read_title(f"{upper} {lower}"), read_title(upper), read_title(lower)
    if both.meaning:
        return both
    if below.meaning:
        changes = above.cues & {"running", "plan", "retest", "rate"}
        return qualified(replace(below, text=both.text), upper if changes else "")
    return qualified(replace(above, text=both.text), lower.strip("()[]"))


def _with_unit(title: Title, unit: str) -> Title:
    return read_title(f"{title.text} ({unit})") if unit and title.meaning != "Lot" else title


def _groups_above(grid: Grid, line: int, lower: list[str]) -> list[str] | None:
    """Headings in the row above, if it is part of the header and not a title."""
    if line == 0 or any(map(_is_figure, grid.rows[line - 1])):
        return None
    upper = [_text(cell) for cell in grid.rows[line - 1]]
    names = [n for n, text in enumerate(lower) if read_title(text).meaning == "Lot"]
    if not any(upper) or not names or upper[names[0]] or any(":" in text for text in upper):
        return None
    spans = [(a, b) for row, a, b in grid.merged_across if row == line - 1]
    if any(first <= names[0] <= last for first, last in spans):
        return None
    upper = [text if len(text.split()) < 3 else "" for text in upper]  # longer is a title
    for first, last in spans:
        for index in range(first, min(last + 1, len(upper))):
            upper[index] = upper[first]
    return upper


def read_header(grid: Grid, line: int) -> Header:
    texts = [_text(cell) for cell in grid.rows[line]]
    titles, first, last = [read_title(text) for text in texts], line, line
    if is_own(texts):
        return Header(line, line, line, titles)
    if upper := _groups_above(grid, line, texts):
        titles, first = list(map(_combined, upper, texts)), line - 1
    for below in range(line + 1, min(line + 4, len(grid.rows))):
        lower = [_text(cell) for cell in grid.rows[below][: len(texts)]]
        lower += [""] * (len(texts) - len(lower))
        if _is_numbering(lower):
            last = below
            continue
        if any(map(_is_figure, grid.rows[below])):
            break
        if _is_units(lower):
            units = (unit.strip("()[] -–—") for unit in lower)
            titles = [_with_unit(title, unit) for title, unit in zip(titles, units)]
        elif below == line + 1 and _continues(texts, lower):
            titles = list(map(_combined, _spread(texts, lower), lower))
        else:
            break
        last = below
    return Header(first, line, last, titles)
