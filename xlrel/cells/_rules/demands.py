"""Unused columns that may say what a lot must prove: a requirement, or limits for its values."""

import re
from collections.abc import Iterator

from xlrel.cells import values, words
from xlrel.cells._rules.counted import Account, Counted
from xlrel.cells.layout import tolerances
from xlrel.cells.layout.answers import IGNORE, Answer
from xlrel.cells.layout.columns import Column, as_count, as_number, as_share, has_digit
from xlrel.cells.layout.draft import Layout
from xlrel.cells.layout.faults import Fault
from xlrel.cells.layout.requirements import is_customary
from xlrel.cells.layout.titles import unit_in
from xlrel.cells.layout.tolerances import LIMITS
from xlrel.cells.values import Cell

_PAIR = re.compile(r"[RC]? ?[89]\d(\.\d+)? ?%? ?/ ?[RC]? ?[6-9]\d(\.\d+)? ?%?")
_USUAL_PAIR = re.compile(r"(?<![\w/.-])9[0579](\.\d)?%? ?/ ?9[0579](\.\d)?(?![\w/.-])")
_LEVELS = 10  # different values, beyond which a column is no list of risk classes


def _holds_pair(cell: Cell) -> object:
    """As High (95/99) does."""
    return _USUAL_PAIR.search(str(cell))


def requirement(counted: Counted, column: Column) -> Account:
    if name := _may_require(counted.layout, column):
        sure = column.all(lambda cell: (as_share(cell) or 0) >= 0.9 or None)
        what = "may give a requirement that the lots must meet"
        return counted.question(
            "may-require", column, what, name, sure=sure and as_number(column.name) is None
        )
    if _may_limit_failures(counted.layout, column):
        text = (
            f"{column.shown} may set a requirement as a share of failures. Add a Required column "
            "with the share that must work, such as 99% for 1%."
        )
        return counted.layout._question("may-require", column, text)
    return None


def _may_require(layout: Layout, column: Column) -> str | None:
    """Required or Confidence, if the table lacks that column and this unused one may be it."""
    missing, cues = {*layout.wanted} - layout.cells.keys(), column.title.cues
    if column.meaning not in (None, "Tolerance", "Min"):
        return None
    if "Required" in missing and len(column.filled) < _LEVELS and column.all(_holds_pair):
        return "Required"
    if "Required" in missing and column.all(lambda cell: _PAIR.fullmatch(str(cell))):
        return None if cues & {"measure", "label"} else "Required"
    if not column.mostly(as_share) or cues & {"tested", "measure", "failure"}:
        return None
    lowest = min(as_share(cell) or 1 for cell in column.filled)
    if lowest < 0.5 or (column.title.unit or unit_in(column.title.text)) not in ("", "%"):
        return None
    if "confidence" in cues:
        return "Confidence" if "Confidence" in missing else None
    is_named = "requirement" in cues or {"limit", "passed"} <= cues
    is_level = lowest >= 0.8 and column.none(as_count) and column.all(is_customary)
    fits = is_named or (is_level and not cues & {"label", "rate", "passed"})
    return "Required" if fits and "Required" in missing else None


def _may_limit_failures(layout: Layout, column: Column) -> bool:
    """Whether an unused column, such as Max failure rate, may be the requirement turned round."""
    cues = column.title.cues
    if (
        "Required" not in layout.wanted
        or "Required" in layout.cells
        or not column.mostly(has_digit)
    ):
        return False
    is_share = "rate" in cues or column.all(lambda cell: "%" in str(cell) or None)
    is_ceiling = bool(cues & {"limit", "plan", "requirement"}) and "aql" not in words.tokens(
        column.name
    )
    return "limiting" in cues or (is_share and is_ceiling and "failure" in cues)


def _sides(layout: Layout, column: Column) -> list[str]:
    """The limits that a column could be: the one that it names, or else those that are missing."""
    named = {">": LIMITS[:1], "<": LIMITS[1:]}.get(tolerances._sign(column))
    return list(named or [limit for limit in LIMITS if limit not in layout.cells] or LIMITS)


def limits(counted: Counted, column: Column) -> Account:
    """Limits beside the Value column, or measurements beside the limits."""
    layout = counted.layout
    if "Lower limit" not in layout.wanted:
        return None
    used = next((other for other in layout.columns if other.use == "Value"), None)
    is_limit = tolerances.is_limit(column)
    pairs = [(limit, column) for limit in counted.limits.get(column, ())]
    for limit, measured in [(column, used)] if is_limit and used else pairs:
        row = counted.first_unexplained(tolerances.outside(layout, limit, measured))
        if row is not None:
            value, bound = (values.show(c.cells[row]) for c in (measured, limit))
            what = (
                f"shows a value out of limits in row {layout.number(row)}, which has not failed: "
                f"{value}, where {limit.name} is {bound}"
            )
            meanings = _sides(layout, column) if is_limit else ["Value"]
            rivals = (c for c, its in counted.limits.items() if c is not measured and limit in its)
            sure = limit.all(as_number) and not any(rivals)
            return counted.question("beyond-limit", column, what, *meanings, sure=sure)
    if used is None:
        return None
    given = [other for other in layout.meaning(*LIMITS) if other.filled]
    is_unknown = not column.cues and not column.meaning and column.all(as_number)
    is_level = is_unknown and len(given) == 1 and len(column.filled) <= len(given[0].filled)
    if not counted.has_results and len(given) < 2 and (is_limit or is_level):
        return counted.question(
            "may-be-limits", column, "may hold limits for the values", *_sides(layout, column)
        )
    return "limits that the values keep to" if is_limit else None


def limit_in_header(counted: Counted, column: Column) -> Iterator[Fault]:
    """A value on the wrong side of its header's limit must be on a row that failed."""
    layout = counted.layout
    if "Lower limit" not in layout.wanted or not counted.has_results:
        return
    outside = tolerances.outside_own_header(column)
    row = counted.first_unexplained(outside) if any(outside) else None
    if row is not None:
        what = "beyond the limit in its header, but the row has no failure. Correct one."
        yield counted.doubt("beyond-limit", row, column, what, Answer(column.name, IGNORE))
