"""One item a row, with a column for each characteristic."""

from xlrel.cells._shapes import judging, limits, margins, spreading
from xlrel.cells._shapes.draft import COUNTED, NUMBERING, Draft, Strip
from xlrel.cells._shapes.sheet import MADE_UP, is_a
from xlrel.cells.layout.answers import TESTS_ACROSS
from xlrel.cells.layout.columns import as_number, as_result
from xlrel.cells.values import Cell

SHAPE = "tests across"
_FREE = (None, "Check", "Value", TESTS_ACROSS)


def reshape(draft: Draft) -> bool:
    """With a Result for each item and no rows of limits, it is a standard table already."""
    if draft.first(*COUNTED) or draft.first("Test"):
        return False
    has_rows = margins.has_limits(draft) or any(strip.about for strip in draft.strips)
    overall = [s for s in draft.meaning("Result", "Status") if s.mostly(as_result)]
    if overall and not has_rows:
        return False
    if has_rows:
        margins.take_out(draft)
        draft.shapes.append("limits in rows of their own")
    beside = _limits_beside(draft)
    tests = [s for s in draft.strips if s in beside or _is_test(s)]
    if len(tests) < 2 or any(spreading.is_again(strip.title.text) for strip in tests):
        return False
    heads = [strip.head for strip in tests]
    margins.take_out(draft)
    tests = [strip for strip in draft.strips if strip.head in set(heads)]
    overall = [s for s in draft.meaning("Result", "Status") if s.mostly(as_result)]
    draft.shapes[:] = [shape for shape in draft.shapes if not shape.startswith("limits in")]
    draft.shapes.append(SHAPE)
    _spread(draft, [*tests, *overall], _limits_beside(draft))
    return True


def _is_mark(cell: Cell) -> bool | None:
    return as_result(cell) is not None or is_a(cell, "untested") or None


def _is_test(strip: Strip) -> bool:
    if strip.meaning not in _FREE or not strip.title.text:
        return False
    if strip.mostly(_is_mark) and any(as_result(cell) is not None for cell in strip.filled):
        return "label" not in strip.cues or not all(len(str(cell)) < 3 for cell in strip.filled)
    is_limited = strip.about.keys() - {limits.UNIT, limits.NOMINAL} or limits.in_header(
        strip.title.text
    )
    return bool(is_limited) and strip.mostly(as_number)


def _limits_beside(draft: Draft) -> dict[Strip, dict[str, Strip]]:
    """Columns of limits that carry their characteristic's name: Burst, Burst min, Burst max."""
    bounds = [(s, kind) for s in draft.strips if (kind := limits.kind_of(s.title))]
    bounds = [(strip, kind) for strip, kind in bounds if not judging.varies(strip)]
    if not bounds:
        return {}
    named = {s for s, _ in bounds}
    free = [s for s in draft.strips if s.meaning in _FREE and s not in named]
    by_subject = {limits.subject(s.title): s for s in free if s.mostly(as_number)}
    found: dict[Strip, dict[str, Strip]] = {}
    for strip, kind in bounds:
        if (subject := limits.subject(strip.title)) and subject in by_subject:
            found.setdefault(by_subject[subject], {})[kind] = strip
    return found


def _spread(draft: Draft, tests: list[Strip], beside: dict[Strip, dict[str, Strip]]) -> None:
    names = {}
    for strip in tests:
        names[strip], spec = limits.in_header(strip.title.text) or (strip.title.text, None)
        if spec:
            strip.about.setdefault(limits.SPAN, (spec, strip.head))
        if unit := limits.unit_in(names[strip]) or limits.unit_in(f"x {spec}"):
            strip.about.setdefault(limits.UNIT, (unit, strip.head))
    cells = spreading.cells_of(draft, tests)
    rows = [row for row, _ in cells]
    kinds = [k for k in limits.KINDS if any(k in s.about or k in beside.get(s, ()) for s in tests)]

    def said(kind: str, row: int, strip: Strip) -> tuple[Cell, int]:
        if strip in beside and kind in beside[strip]:
            return beside[strip][kind].held(row)
        return strip.about.get(kind, (None, MADE_UP))

    draft.drop(*(strip for of in beside.values() for strip in of.values()))
    gone = set(tests)
    draft.sheet.understand([strip.head for strip in tests])
    others = [strip for strip in draft.strips if strip not in gone]
    key = next((strip for strip in others if strip.numbers_rows), None)
    remarks = [
        s
        for s in others
        if s is not key and (spreading.is_of_the_row(s) or limits.kind_of(s.title))
    ]
    if key and key.meaning in ("Sample", "Item", None):
        key.title, key.meaning = NUMBERING, "Piece"
    serials = _serials(draft, tests) if key is None else None
    draft.strips = [s.taken(rows) for s in (*others, serials) if s and s not in remarks]
    draft.strips += [Strip.of(kind, [said(kind, *cell) for cell in cells]) for kind in kinds]
    judging.name_tests(draft, [(names[s], s.head) for _, s in cells])
    value = spreading.results("Value", cells)
    draft.strips.append(value)
    draft.about = {}
    judging.judge(draft, value)
    results = draft.first("Result")
    outcomes = results.cells if results else [None] * len(rows)
    draft.strips += [spreading.once(strip, rows, outcomes) for strip in remarks]


def _serials(draft: Draft, tests: list[Strip]) -> Strip:
    """Items with no number are given that of their row, so that each is destroyed only once."""
    sheet = draft.sheet
    places = (divmod(spot, sheet.width)[draft.is_turned] + 1 for spot in tests[0].spots)
    return Strip.of(NUMBERING, [(place, MADE_UP) for place in places])
