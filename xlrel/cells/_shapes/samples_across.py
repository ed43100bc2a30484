"""A column for each sample: `Lot, LSL, USL, 1, 2, 3` or `Probe 1, Probe 2`, of marks or values."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from xlrel.cells import words
from xlrel.cells._shapes import characteristics, judging, limits, margins, spreading
from xlrel.cells._shapes.draft import (
    COUNTED,
    ITEMS,
    NUMBERING,
    ONE_ITEM,
    OUTCOMES,
    Draft,
    Strip,
    is_filled,
    title_of,
)
from xlrel.cells._shapes.headers import numbered
from xlrel.cells._shapes.labels import is_statistic
from xlrel.cells._shapes.sheet import MADE_UP, is_a, says, text_of
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import IGNORE, SAMPLES_ACROSS, TESTS_ACROSS
from xlrel.cells.layout.columns import as_count, as_flag, as_number, as_result, is_mark
from xlrel.cells.values import Cell

SHAPE = "samples across"
Series = dict[str, list[Strip]]


def reshape(draft: Draft) -> bool:
    series = {
        stem: strips for stem, strips in _series(draft).items() if _is_of_items(draft, stem, strips)
    }
    if not series:
        return False
    across = [strip for strips in series.values() for strip in strips]
    if not _agrees_with_tested(draft, across, len(series)):
        return False
    margins.take_out(draft)
    by_head = {strip.head: strip for strip in draft.strips}
    series = {stem: [by_head[strip.head] for strip in strips] for stem, strips in series.items()}
    draft.shapes.append(SHAPE)
    _spread(draft, series)
    return True


def _series(draft: Draft) -> Series:
    """Columns whose headers differ only by a number that counts up."""
    found: dict[str, list[tuple[int, Strip]]] = {}
    for strip in draft.strips:
        is_free = not strip.answered or strip.meaning in (SAMPLES_ACROSS, TESTS_ACROSS, IGNORE)
        if strip.meaning == ONE_ITEM:
            found.setdefault("", []).append((len(found.get("", ())) + 1, strip))
        elif is_free and strip.head != MADE_UP and (number := numbered(strip.title.text)):
            found.setdefault(number[0], []).append((number[1], strip))
    series = {}
    for stem, members in found.items():
        numbers = [number for number, _ in members]
        steps = Counter(b - a for a, b in pairwise(numbers))
        is_run = (
            len(numbers) > 1
            and min(steps) > 0
            and (2 * steps[1] > steps.total() or (_is_sample(stem) and stem))
        )
        if is_run and not 1990 < numbers[0] < 2100:
            series[stem] = [strip for _, strip in members if strip.meaning != IGNORE]
    return {stem: strips for stem, strips in series.items() if strips}


def _is_sample(stem: str) -> bool:
    """Whether it ends in a word for a sample, as Probe and Burst sample do."""
    bare = stem.split("(")[0].split("[")[0].strip()
    ends = (bare, *bare.split()[-1:]) if not spreading.is_again(stem) else ()
    return any(
        not end or is_a(end, "sample") or title_of(end).meaning in (*ITEMS, "Value", "Result")
        for end in ends
    )


def _test_in(stem: str) -> str:
    """Burst, of the stem Burst sample."""
    *name, last = stem.split() or ["Samples"]
    return " ".join(name if name and _is_sample(last) else [*name, last])


def _is_mark(cell: Cell) -> bool | None:
    return as_result(cell) is not None or is_mark(cell) or None


def _pooled(strips: Sequence[Strip]) -> Strip:
    cells = [
        cell for strip in strips[:50] for cell in strip.cells[:50] if not is_a(cell, "untested")
    ]
    return Strip("Value", cells, ())


def _is_of_items(draft: Draft, stem: str, strips: list[Strip]) -> bool:
    said = {strip.meaning for strip in strips if strip.answered}
    if said or TESTS_ACROSS in (strip.meaning for strip in draft.strips):
        return SAMPLES_ACROSS in said
    cells, cues = _pooled(strips), words.cues(stem)
    is_sample, has_marks = _is_sample(stem), cells.mostly(_is_mark)
    is_other = cues & {"retest", "period", "plan", "rate"} or title_of(stem).meaning in COUNTED
    if not cells.filled or (not is_sample and (is_other or says(stem, "characteristic"))):
        return False
    if any(s.meaning in ("Serial", "Piece") and s.filled for s in draft.strips):
        return False  # each row is one item
    most = max(Counter(filter(is_filled, draft.lot.cells)).values(), default=0)
    has_tests = any(map(characteristics.names_tests, draft.strips))
    may_be_tests = title_of(stem).meaning == "Check" and most > 3 and not has_tests
    if has_marks and (may_be_tests or not (is_sample or _are_items(draft, stem, strips))):
        if most > 3 or any(s.numbers_rows for s in draft.strips if s not in strips):
            return False
        text = f"the columns from {strips[0].title.text} on may be samples, or tests of one item."
        draft.ask(
            strips[0],
            f"{text} Head them Sample 1, Sample 2, or name each test.",
            SAMPLES_ACROSS,
            TESTS_ACROSS,
        )
        return False
    told = draft.first(*COUNTED if len(strips) > 3 else OUTCOMES)  # not by the lot's Result
    if has_marks or (is_sample and not cells.mostly(as_number) and not told):
        return True
    is_limited = judging.has_limits(draft, strips[0])
    if not cells.mostly(as_number):
        return False
    if not is_limited and draft.first(*OUTCOMES) and not cells.all(as_flag):
        if is_sample and most == 1 and len(strips) > 3 and not draft.first(*COUNTED):
            text = f"the values from {strips[0].title.text} on have no limits to judge them by."
            remedy = "Add a column headed Lower limit or Upper limit, or Tested and Failures."
            draft.sheet.ask(strips[0].head, f"{text} {remedy}")
            draft.drop(*strips)  # so that nothing else is asked of them
            draft.shapes.append(SHAPE)
        return False
    return is_sample or (is_limited and "label" not in cues)


def _are_items(draft: Draft, stem: str, strips: list[Strip]) -> bool:
    """Flare 1 is an item if the product is a flare, or if the lots differ in how many they have."""
    sheet, product = draft.sheet, draft.first("Product", "Item")
    titles = [cell for line in range(sheet.top) for _, cell in sheet.filled(line)]
    about = [*titles, sheet.grid.sheet, *(product.filled[:20] if product else ())]
    is_product = len(stem) > 1 and any(words.fold(stem) in words.fold(text_of(c)) for c in about)
    counts = set(map(sum, zip(*(strip.each(is_filled) for strip in strips)))) - {0}
    return is_product or len(counts) > 1 or draft.first("Tested") is not None


def _agrees_with_tested(draft: Draft, across: list[Strip], series: int) -> bool:
    """Five values beside 50 tested are some of the items, and the counts are the results."""
    tested = draft.first("Tested")
    if tested is None or not draft.first("Failures", "Failed", "Passed") or series > 1:
        return True
    filled = map(sum, zip(*(strip.each(is_filled) for strip in across)))
    return all(
        (count or 0) <= found or not found for count, found in zip(tested.each(as_count), filled)
    )


def _spread(draft: Draft, series: Series) -> None:
    across = [strip for strips in series.values() for strip in strips]
    spreading.check_twice(draft, across)
    _drop_statistics(draft, across)
    _check_unnumbered(draft, across)
    marks = _marks_beside_values(series)
    across = [strip for strips in series.values() for strip in strips]
    cells = spreading.cells_of(draft, across)
    rows = [row for row, _ in cells]
    draft.sheet.understand([strip.head for strip in (*across, *marks.values())])
    gone = {*across, *marks.values()}
    draft.strips = [strip for strip in draft.strips if strip not in gone]
    characteristics.reshape(draft, across=True)
    counts = draft.meaning(*COUNTED)
    draft.drop(*counts)
    remarks = list(filter(spreading.is_of_the_row, draft.strips))
    serials = _serials(draft, series, cells)
    draft.strips = [strip.taken(rows) for strip in draft.strips if strip not in remarks]
    draft.strips += [serials, *spreading.about(cells, across)]
    stems = {strip: stem for stem, strips in series.items() for strip in strips}
    if len(series) > 1 and not all(free_text.says(stem, "stage") for stem in series):
        named = [(_test_in(stems[s]), s.head) for _, s in cells]
        judging.name_tests(draft, named)
    if marks:
        draft.strips.append(spreading.results("Result", [(row, marks[s]) for row, s in cells]))
    is_flags = _pooled(across).all(as_flag) and not judging.has_limits(draft, across[0])
    value = spreading.results("Result" if is_flags and not marks else "Value", cells)
    value.head = across[0].head
    draft.strips.append(value)
    if not is_flags:
        judging.judge(draft, value, _test_in(stems[across[0]]) if len(series) == 1 else "")
    results = draft.first("Result")
    outcomes = results.cells if results else [None] * len(rows)
    draft.strips += [spreading.once(strip, rows, outcomes) for strip in remarks]
    _check_counts(draft, counts, rows, outcomes)


def _marks_beside_values(series: Series) -> dict[Strip, Strip]:
    """Value 1, Result 1, Value 2, Result 2: takes the results out, and pairs them up."""
    if len(series) == 2 and len({len(strips) for strips in series.values()}) == 1:
        marked = [stem for stem, strips in series.items() if _pooled(strips).mostly(_is_mark)]
        if len(marked) == 1 and title_of(marked[0]).meaning in ("Result", "Status"):
            marks = series.pop(marked[0])
            return dict(zip(*series.values(), marks))
    return {}


def _serials(draft: Draft, series: Series, cells: list[tuple[int, Strip]]) -> Strip:
    """A sample's number, and its row's where a lot has several rows of one test."""
    tests = draft.first("Test")
    keys = list(zip(draft.lot.cells, tests.cells if tests else [None] * len(draft)))
    times, sheet = Counter(keys), draft.sheet
    is_stage = len(series) > 1 and all(free_text.says(stem, "stage") for stem in series)
    names = {}
    for strip in (strip for strips in series.values() for strip in strips):
        stem, number = numbered(strip.title.text) or ("", 0)
        is_serial = is_stage or title_of(stem).meaning == "Serial" or strip.meaning == ONE_ITEM
        names[strip] = strip.title.text if is_serial else str(number)

    def name(row: int, strip: Strip) -> str:
        if times[keys[row]] == 1:
            return names[strip]
        return f"{strip.spots[row] // sheet.width + 1}-{names[strip]}"

    return Strip.of(NUMBERING, [(name(r, s), s.head) for r, s in cells])


def _drop_statistics(draft: Draft, across: list[Strip]) -> None:
    """A mean says nothing that the values do not. Min and Max may be limits, so they must agree."""
    read, is_across = (
        limits.reader((s.cells for s in across), draft.sheet.grid.delimiter),
        {*across},
    )
    after = draft.strips.index(across[0])
    has_spec = draft.about.keys() - {limits.UNIT, limits.NOMINAL} or any(
        strip.mostly(limits.span_in) for strip in draft.strips if limits.kind_of(strip.title)
    )
    for at, strip in reversed(list(enumerate(draft.strips))):
        if strip in is_across or strip.answered or not strip.all(_is_figure):
            continue
        kind, text = limits.kind_of(strip.title), strip.title.text
        if kind in (limits.LOWER, limits.UPPER) and strip.meaning != kind:
            pick = min if kind == limits.LOWER else max
            rows = zip(*(other.each(read) for other in across))
            found = [pick((v for v in row if v is not None), default=None) for row in rows]
            same = [a == b for a, b in zip(strip.each(read), found) if None not in (a, b)]
            if same and all(same) and (at > after or len(same) > 1):
                draft.drop(strip)
            elif at > after and same and (2 * sum(same) >= len(same) or has_spec):
                draft.ask(
                    strip,
                    f"{strip.shown} is not always that of the values beside it.",
                    kind,
                    IGNORE,
                )
        elif is_statistic(text) and strip.meaning in (None, limits.SPAN, "Quantity"):
            draft.drop(*[strip] * ("failure" not in strip.cues))


def _check_unnumbered(draft: Draft, across: list[Strip]) -> None:
    """Results among the samples, or beside them with no header, must not be left out."""
    members, like = {*across}, _is_mark if _pooled(across).mostly(_is_mark) else _is_figure
    places = [at for at, strip in enumerate(draft.strips) if strip in members]
    for at in range(max(places[0] - 1, 0), min(places[-1] + 2, len(draft.strips))):
        strip = draft.strips[at]
        is_among = at < places[-1] and (at > places[0] or like is _is_mark)
        is_other = strip in members or not strip.is_unknown or limits.kind_of(strip.title)
        if (is_among or not strip.title.text) and not is_other and strip.mostly(like):
            text = (
                "this result stands with the samples, but has no number like theirs. Give it one."
            )
            first = next(spot for cell, spot in zip(strip.cells, strip.spots) if is_filled(cell))
            draft.sheet.ask(first, text, *judging.ignoring(strip) * bool(strip.title.text))


def _is_figure(cell: Cell) -> bool | None:
    return as_number(cell) is not None or text_of(cell).startswith("#") or None


def _check_counts(draft: Draft, counts: list[Strip], rows: list[int], results: list[Cell]) -> None:
    """Tested, Passed and Failures beside the samples must be those of the samples."""
    outcome = {cell: judging.outcome(draft.sheet, cell) for cell in set(results)}
    if any(outcome[c] is None and is_filled(c) and not is_a(c, "untested") for c in outcome):
        return  # the words are asked about first
    found = Counter(zip(rows, map(outcome.__getitem__, results)))
    for strip in counts:
        wanted = {"Tested": (True, False), "Passed": (True,)}.get(strip.meaning or "", (False,))
        for row, count in enumerate(strip.each(as_count)):
            shown = sum(found[row, passed] for passed in wanted)
            is_plan = strip.meaning == "Tested" and shown == 0
            if is_filled(strip.cells[row]) and count != shown and not is_plan:
                text = (
                    f"{strip.shown} has {text_of(strip.cells[row])}, but the samples beside it "
                    f"give {shown}. Correct one of the two."
                )
                draft.sheet.ask(strip.spots[row], text, *judging.ignoring(strip))
