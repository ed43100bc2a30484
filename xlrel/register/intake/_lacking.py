"""A sheet in which no lots or no results were found: which column may hold them after all."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from xlrel._schema.findings import Finding, Place, Severity
from xlrel.cells import words
from xlrel.cells._rules.counted import DESCRIBES, PLAN, RATE
from xlrel.cells._shapes.sheet import is_a
from xlrel.cells.layout import tolerances
from xlrel.cells.layout.answers import Answer
from xlrel.cells.layout.columns import Column, as_count, as_number, as_result, has_digit, is_date
from xlrel.cells.layout.draft import NOT_UNDERSTOOD, Layout
from xlrel.cells.layout.faults import _NO_GUESS, Fault, _guessed
from xlrel.cells.layout.header import read_header
from xlrel.cells.layout.titles import joined
from xlrel.cells.tables import HEADER_SEARCH_ROWS, Grid, find_header
from xlrel.errors import FileError

_RESULTS = ("Result", "Tested", "Failures", "Value")
_OF_A_LOG = (*_RESULTS, "Date", "Serial", "Lower limit", "Upper limit", "Size", "Product")
_MAY_NAME_LOTS = (None, "Product", "Item", "Supplier", "Description", "Date", "Made")
_STAND_INS = ("melt", "job")
_OFFERED, _ROWS_SEEN = 4, 500


def _top(grid: Grid) -> Layout | None:
    """The start of a table that has no Lot column, with nothing decided."""
    line = find_header(grid, _OF_A_LOG)
    if line is None or any(map(is_date, grid.rows[line])):  # Conforme may be a header, or a result
        line = next((n for n, row in enumerate(grid.rows[:9]) if sum(map(bool, row)) > 1), None)
    if line is None:
        return None
    start = Grid(grid.name, grid.rows[: line + _ROWS_SEEN], grid.from_a1)
    return Layout(start, read_header(start, line), (), None)


def is_log(grid: Grid) -> bool:
    """Whether it has the rows of a log, although a header such as Target may name a setting."""
    layout = _top(grid)
    known = layout.meaning(*_RESULTS, "Date", "Lower limit", "Upper limit") if layout else []
    return layout is not None and len(known) > 1 and len(layout.lines) > 1


def _says_lot(column: Column) -> bool:
    """As Supplier lot does, but not Lot weight."""
    parts = [part for part in words.tokens(column.title.text) if part.isalpha()]
    named = [words.header_meaning(part, inflected=False) == "Lot" for part in parts]
    other = column.cues - {"label", "measure"} or column.title.unit or column.meaning
    is_figure = column.all(as_number) and not (named[-1:] == [True] and column.all(as_count))
    return any(named) and not other and not is_figure and column.none(is_date)


def sure_lot_column(grid: Grid) -> Column | None:
    """The one header that speaks of a lot; or, beside counts, names under no header at all."""
    layout = _top(grid)
    if layout is None or not layout.meaning(*_RESULTS, "Sample", "Failed"):
        return None
    named = list(filter(_says_lot, layout.columns))
    first = layout.columns[0]
    is_index = not first.title.text and first.none(as_number) and first.none(is_date)
    if not named and is_index and layout.meaning("Tested") and first.mostly(has_digit):
        return first
    return named[0] if len(named) == 1 else None


def stand_in_for_lot(grid: Grid) -> str | None:
    """The one header or label such as Heat no., or else Job, unless other codes may be the lots."""
    layout = _top(grid)
    rivals = [
        column.name
        for column in (layout.columns if layout else ())
        if column.mostly(_is_name) and _rank(column) == 0 and not _is_stand_in(column.name)
        if 1 < len(column.filled) <= len(column.cells) / 2
    ]
    rows = grid.rows[:HEADER_SEARCH_ROWS]
    texts = {c.split(":")[0].strip() for row in rows for c in row[:100] if isinstance(c, str)}
    for kind in _STAND_INS:
        if found := [text for text in texts if is_a(_without_number(text), kind)]:
            return found[0] if len({*found, *rivals}) == 1 else None
    return None


def _is_stand_in(text: str) -> bool:
    return any(is_a(_without_number(text), kind) for kind in _STAND_INS)


def _without_number(text: str) -> str:
    return " ".join(word for word in words.tokens(text) if word not in joined("number", "of"))


def no_lot_column(grid: Grid) -> FileError:
    layout = _top(grid)
    columns = [c for c in layout.columns if c.meaning in _MAY_NAME_LOTS] if layout else []
    columns = [c for c in columns if c.mostly(_is_name)]
    columns.sort(key=lambda c: (not _says_lot(c), c.mostly(is_date), bool(c.meaning), _rank(c)))
    offers = [Answer(column.name, "Lot") for column in columns[:_OFFERED]]
    remedy = (
        "Give every row of tests its lot, in a column headed Lot."
        if layout and layout.meaning(*_RESULTS, "Failed")
        else "Add headers such as Lot, Size, Tested, Failures."
    )
    text = f"has no header row with a Lot column in its first {HEADER_SEARCH_ROWS} rows. {remedy}"
    flags = " or ".join(answer.flag for answer in offers or [Answer("HEADER", "Lot")])
    one_lot = Answer.for_lot(grid.sheet or grid.name, "NAME").flag
    ways = [
        f"the lots stand under another header, answer with {flags}",
        f"it is all one lot, answer with {one_lot}",
    ]
    if columns and not (_says_lot(columns[0]) or _rank(columns[0]) == 0):
        offers.insert(0, Answer(offers[0].name, _NO_GUESS))  # none of them looks much like lots
    if not columns or offers[0].meaning == _NO_GUESS:
        ways.reverse()
    error = FileError(f"{grid.name} {text} Or, if {ways[0]}. If {ways[1]}.")
    offers.append(Answer.for_lot(grid.sheet or grid.name, ""))  # the whole sheet may be one lot
    offered = _guessed(offers if columns else [Answer(offers[0].name, _NO_GUESS), *offers], "")
    samples = tuple(map(str, columns[0].filled[:5])) if columns else ()
    place, fatal = (Place(grid.name),), Severity.FAULT
    error.findings = (
        Finding("no-lot-column", fatal, f"this sheet {text}", place, None, (*offered,), samples),
    )
    return error


def _is_name(cell: object) -> bool | None:
    is_fraction = as_number(cell) is not None and as_count(cell) is None
    return not (is_fraction or as_result(cell) is not None or len(str(cell)) > 40) or None


def _rank(column: Column) -> int:
    """Codes such as K-12 are the likeliest names of lots, and plain numbers the least."""
    is_label = "label" in column.cues and "label" in words.cues(_without_number(column.title.text))
    if column.meaning or column.mostly(is_date) or (is_label and not _is_stand_in(column.name)):
        return 3
    return 2 if column.mostly(as_number) else 0 if column.mostly(has_digit) else 1


def _numbers_items(layout: Layout, column: Column) -> bool:
    steps = [b - a for lot in layout.by_lot(column.each(as_count)) for a, b in pairwise(lot)]
    return bool(steps) and 2 * steps.count(1) > len(steps)


def _guess(layout: Layout, column: Column, repeats: bool) -> str | None:
    """What the values of a column look like, where that is plain."""
    if column.mostly(as_result):
        return "Result"
    if not column.mostly(as_number) or _numbers_items(layout, column):
        return None
    parts = words.tokens(column.title.text) or [""]
    if tolerances.is_limit(column) or (parts[-1] in joined("number") and column.all(as_count)):
        return None
    is_unit = repeats and len(parts[-1]) > 1 and words.is_word(parts[-1], "unit")
    is_measured = is_unit or column.title.unit or column.cues & {"measure", "result"}
    if not column.mostly(as_count) or (is_measured and not column.cues & {"failure", "tested"}):
        return "Value" if repeats or column.why == NOT_UNDERSTOOD else None
    if column.why in (DESCRIBES, RATE):
        return None
    counts = list(map(as_count, column.filled))
    return "Failures" if "failure" in column.cues or 0 in counts else "Tested"


def questions_for_results(layout: Layout) -> Iterator[Fault]:
    """The columns that look like results, each with its guess; or else all that are unknown."""
    unknown = [
        column
        for column in layout.columns
        if column.why == NOT_UNDERSTOOD
        or (column.why == PLAN and column.title.cues & {"tested", "failure"})
    ]
    repeats = layout.key is not None and len(layout.key.distinct) < len(layout.lines)
    described = (c for c in layout.columns if c.why in (DESCRIBES, RATE) and not c.meaning)
    guesses = {c: guess for c in (*unknown, *described) if (guess := _guess(layout, c, repeats))}
    times = Counter(guesses.values())
    for column in guesses or unknown:
        guess = guesses.get(column, _NO_GUESS)
        likely = _choices(column, guess)
        text = (
            f"no tests were found here, and {column.shown} is not understood. If it holds "
            f"results, head it {' or '.join(likely)}."
        )
        is_alone = times[guess] == 1 and (guess != "Tested" or times["Failures"] == 1)
        yield layout._question(
            "no-results", column, text, guess if is_alone else _NO_GUESS, *likely
        )


def _choices(column: Column, guess: str) -> list[str]:
    if column.mostly(as_count):
        return sorted(("Tested", "Failures", "Value"), key=lambda name: name != guess)
    return ["Value" if column.mostly(as_number) else "Result"]
