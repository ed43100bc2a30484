"""Values with limits and no Result: every value is a tested item, and fails outside its limits."""

from collections.abc import Sequence

from xlrel.cells import values, words
from xlrel.cells._shapes import limits, margins
from xlrel.cells._shapes.draft import COUNTED, OUTCOMES, UNTESTED, Draft, Strip, is_filled
from xlrel.cells._shapes.headers import numbered
from xlrel.cells._shapes.labels import is_statistic
from xlrel.cells._shapes.limits import LOWER, NOMINAL, SPAN, UNIT, UPPER, Span
from xlrel.cells._shapes.sheet import MADE_UP, Sheet, is_a, text_of
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import FAIL, IGNORE, PASS, Answer
from xlrel.cells.layout.columns import (
    _counts_from_one,
    as_flag,
    as_number,
    as_result,
    has_digit,
    is_nothing,
)
from xlrel.cells.values import Cell

SHAPE = "values with limits"


def reshape(draft: Draft) -> None:
    if draft.first(*COUNTED) or draft.first("Hours") or (value := _measured(draft)) is None:
        return
    has_result = any(_holds_results(strip) for strip in draft.strips if strip is not value)
    is_plain = has_result and not draft.shapes and limits.ABOVE not in _bounds(draft)
    if is_plain or not has_limits(draft, value):
        return
    margins.take_out(draft)
    value = next(strip for strip in draft.strips if strip.head == value.head)
    if not has_result or not draft.shapes:
        draft.shapes.append(SHAPE)
    judge(draft, value, value.title.text)


def _holds_results(strip: Strip) -> bool:
    if strip.meaning == "Result":
        return bool(strip.filled) and (not strip.mostly(as_number) or strip.all(as_flag))
    is_named = strip.meaning == "Status" or (
        strip.meaning in (None, "Check") and "result" in strip.cues
    )
    return is_named and strip.mostly(as_result)


def _bounds(draft: Draft) -> dict[str, list[Strip]]:
    found: dict[str, list[Strip]] = {}
    for strip in draft.strips:
        is_ours = strip.answered or strip.head == MADE_UP
        kind = strip.meaning if is_ours else limits.kind_of(strip.title)
        fits = strip.meaning == UNIT if kind == UNIT else not strip.none(has_digit)
        if kind in limits.KINDS and strip.filled and (fits or is_ours):
            found.setdefault(kind, []).append(strip)
    if any(strip.mostly(limits.span_in) for strip in found.get(SPAN, ())):
        for kind in (LOWER, UPPER):  # beside a specification, Min and Max were measured
            if all(limits.is_soft(s.title) and not s.answered for s in found.get(kind, ())):
                found.pop(kind, None)
    return found


def has_limits(draft: Draft, value: Strip) -> bool:
    kinds = {*_bounds(draft), *draft.about, *value.about}
    if kinds - {UNIT, NOMINAL} or limits.in_header(value.title.text):
        return True
    told = draft.first(*COUNTED if numbered(value.title.text) else OUTCOMES)  # not of the whole row
    if not told and (text := margins.limits_in_titles(draft, value.cells)):
        draft.about = {**draft.about, SPAN: (text, MADE_UP)}
    return SPAN in draft.about


def _measured(draft: Draft) -> Strip | None:
    """The one column that the limits are for. Where that is in doubt, a later step asks."""
    bounds = [strip for strips in _bounds(draft).values() for strip in strips]
    numeric = [
        strip
        for strip in draft.strips
        if strip.meaning in (None, "Value", "Result")
        and strip not in bounds
        and not _holds_results(strip)
        and (strip.meaning == "Value" or strip.mostly(as_number))
        and strip.filled
        and not (strip.meaning and not strip.answered and _counts_from_one(strip))
    ]
    if named := [strip for strip in numeric if strip.answered] or [s for s in numeric if s.meaning]:
        return named[0] if len(named) == 1 else None
    if any(varies(strip) for strip in bounds) and not draft.first("Test"):
        return None
    free = [s for s in numeric if not s.numbers_rows and not is_statistic(s.title.text)]
    free = [
        s
        for s in free
        if not s.cues & {"failure", "tested", "passed"} or s.cues & {"measure"} or _has_unit(s)
    ]
    own = [s for s in free if s.about or limits.in_header(s.title.text)]
    subjects = {limits.subject(strip.title) for strip in bounds if strip.meaning != UNIT}
    subjects.discard(frozenset())
    if subjects:
        free = [s for s in free if any(name <= limits.subject(s.title) for name in subjects)] or [
            s for s in free if "result" in s.cues
        ]
    free = own or [s for s in free if "label" not in s.cues or _has_unit(s)]
    if len(free) > 1:
        free = [s for s in free if not free_text.says(s.title.text, "condition")]
    if len(free) > 1:
        free = [s for s in free if "result" in s.cues or _says_value(s)]
    return free[0] if len(free) == 1 else None


def varies(bound: Strip) -> bool:
    """A Min or a Max that differs from row to row was measured, and is no limit."""
    return limits.is_soft(bound.title) and len(bound.filled) > max(1, len(bound.cells) / 2)


def _has_unit(strip: Strip) -> bool:
    return bool(limits.unit_in(strip.title.text))


def _says_value(strip: Strip) -> bool:
    return any(words.header_meaning(word) == "Value" for word in words.tokens(strip.title.text))


def outcome(sheet: Sheet, cell: Cell) -> bool | None:
    said = sheet.answers.meaning(cell, (PASS, FAIL))
    return said == PASS if said else as_result(cell)


def ignoring(strip: Strip) -> list[Answer]:
    """The file should be mended, so there is no best guess."""
    return [Answer(strip.name, ""), Answer(strip.name, IGNORE)]


def name_tests(draft: Draft, named: Sequence[tuple[Cell, int]]) -> None:
    """Give each row its test. One that has a name already gets both."""
    if old := draft.first("Test"):
        named = [(f"{text_of(a)}, {b}" if b else a, at) for a, (b, at) in zip(old.cells, named)]
        draft.drop(old)
    draft.strips.append(Strip.of("Test", named))


def judge(draft: Draft, value: Strip, header: str = "") -> None:
    """Leave Result, Value, the two limits and Unit. A word among the values is a result."""
    bounds = _bounds(draft)
    for kind, strips in bounds.items():
        sure = [strip for strip in strips if strip.meaning == kind] or strips
        if len(sure) > 1:
            draft.ask(sure[1], f"{sure[0].shown} and {sure[1].shown} are both a limit.", IGNORE)
        strips[:] = sure[:1]
    said = {kind: strips[0] for kind, strips in bounds.items()}
    about = {**draft.about, **value.about}
    if found := limits.in_header(header):
        about[SPAN] = found[1], value.head
    if unit := limits.unit_in(header) or limits.unit_in(f"x {text_of(about.get(SPAN, [''])[0])}"):
        about.setdefault(UNIT, (unit, MADE_UP))
    has_own = bool(said.keys() - {UNIT, NOMINAL})
    for kind, held in about.items():
        if kind not in said and (kind in (UNIT, NOMINAL) or not has_own):
            said[kind] = Strip.of(kind, [held] * len(draft))
    unit_of = said.pop(UNIT, None)
    columns = (strip.cells for strip in (value, *said.values()))
    read = limits.reader(columns, draft.sheet.grid.delimiter)
    numbers = value.each(read)
    spans = _spans(draft, said, read)
    _check_units(draft, value, header, [*said.values(), *filter(None, [unit_of])])
    given = next((s for s in draft.strips if s is not value and _holds_results(s)), None)
    _settle(draft, value, given, numbers, spans, said)
    tests = draft.first("Test")
    names = tests.cells if tests else [None] * len(draft)
    called = (limits.in_header(header) or [header])[0] or "Value"
    for name, given_unit in set(zip(names, unit_of.cells if unit_of else [None] * len(draft))):
        if given_unit or text_of(name).casefold() not in draft.measures:
            draft.measures[text_of(name).casefold()] = called, text_of(given_unit)
    if unit_of and len(set(zip(names, unit_of.cells))) == len(set(names)):
        draft.drop(unit_of)


def _check_units(draft: Draft, value: Strip, header: str, bounds: list[Strip]) -> None:
    """Nothing is converted, so a value must be in the unit of its limits."""

    def units(strip: Strip, title: str) -> list[str]:
        own = limits.unit_in(title)
        return strip.each(lambda c: (isinstance(c, str) and limits.unit_in(f"x {c}")) or own)

    measured = units(value, header)
    for strip in bounds:
        stated = units(strip, strip.title.text)
        for pair in set(zip(stated, measured)):
            if all(pair) and "%" not in pair and len({*map(words.key, pair)}) > 1:
                text = f"the limits are in {pair[0]}, but this value is in {pair[1]}. Use one unit."
                return draft.sheet.ask(value.spots[[*zip(stated, measured)].index(pair)], text)


def _spans(draft: Draft, said: dict[str, Strip], read: limits.Reader) -> list[Span | str | None]:
    """Each row's limits. Those that stand once hold for the other rows of their lot and test."""
    if not said:
        return [None] * len(draft)
    rows = list(zip(*(strip.cells for strip in said.values())))
    known = {row: limits.span_of(dict(zip(said, row)), read) for row in set(rows)}
    spans = [known[row] for row in rows]
    below = said[limits.BELOW].each(read) if limits.BELOW in said else []
    is_signed = any((number or 0) < 0 for number in below)  # so one above 0 may lie above
    if is_signed and "-" not in said[limits.BELOW].title.text:
        spans = [limits.BELOW if (n or 0) > 0 else span for n, span in zip(below, spans)]
    if None in known.values():
        tests = draft.first("Test")
        keys = list(zip(draft.lot.cells, tests.cells if tests else [None] * len(rows)))
        stated: dict[tuple[Cell, Cell], set[Span | str]] = {}
        for key, span in zip(keys, spans):
            stated.setdefault(key, set()).update([span] if span else [])
        single = {key: found.pop() for key, found in stated.items() if len(found) == 1}
        spans = [span or single.get(key) for key, span in zip(keys, spans)]
    return spans


def _settle(
    draft: Draft,
    value: Strip,
    given: Strip | None,
    numbers: list[float | None],
    spans: list[Span | str | None],
    said: dict[str, Strip],
) -> None:
    sheet, size = draft.sheet, len(draft)
    results = Strip("Result", [None] * size, list(value.spots), value.head)
    if given:
        results = Strip("Result", list(given.cells), list(given.spots), given.head)
    notes = Strip("Note", [None] * size, [MADE_UP] * size)
    cells: list[Cell] = list(numbers)
    for row, (cell, number, span) in enumerate(zip(value.cells, numbers, spans)):
        is_open = given is None or not is_filled(given.cells[row])
        if number is not None and isinstance(span, Span):
            if is_open or (span.strict and number in span[:2]):
                results.cells[row] = PASS if span.holds(number) else FAIL
        elif number is not None:
            if isinstance(span, str) and is_open:
                shown = values.show(said[span].cells[row])
                text = f"{shown} cannot be read as limits. Write 9.9 to 10.1, min 550 or max 5."
                sheet.ask(said[span].spots[row], text, *ignoring(said[span]))
        elif values.is_broken(cell) or (as_number(cell) is not None):
            cells[row] = cell  # to be refused with its cell
        elif is_open and is_filled(cell):
            results.cells[row] = _censored(cell, span) or (UNTESTED if is_nothing(cell) else cell)
        elif (
            is_filled(cell)
            and not is_a(cell, "untested")
            and not (as_result(cell) or is_nothing(cell))
        ):
            notes.cells[row], notes.spots[row] = value.held(row)  # type: ignore[index]
    unclear = {said[s].spots[row] for row, s in enumerate(spans) if isinstance(s, str)}
    for strip in said.values():
        if NOMINAL in said and len(said) == 1 and not any(spans):
            break
        draft.strips = [other for other in draft.strips if other is not strip]
        wordy = {cell for cell in strip.filled if not has_digit(cell)}
        held = zip(strip.cells, strip.spots)
        sheet.understand(
            [strip.head, *(at for c, at in held if at not in unclear and c not in wordy)]
        )
    draft.drop(value, *[given] if given else [])
    made = [results, Strip("Value", cells, value.spots, value.head), notes]
    for side, name in enumerate((LOWER, UPPER)) if said else ():
        source = said.get(name) or said.get(SPAN) or next(iter(said.values()))
        ends = [span[side] if isinstance(span, Span) else None for span in spans]
        spots = [MADE_UP if end is None else at for end, at in zip(ends, source.spots)]
        made.append(Strip(name, ends, spots, source.head))
    draft.strips += [strip for strip in made if strip.filled]


def _censored(cell: Cell, span: Span | str | None) -> str | None:
    """A reading such as <0.1 passes if every value that it may stand for does."""
    found = limits.span_in(cell) if text_of(cell)[:1] in "<>≤≥" else None
    if found is None or not isinstance(span, Span):
        return None
    if found.lower is None and span.lower is None and (found.upper or 0) <= (span.upper or 0):
        return PASS
    if found.upper is None and span.upper is None and (found.lower or 0) >= (span.lower or 0):
        return PASS
    return None
