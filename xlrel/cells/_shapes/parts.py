"""A lot with several blocks or sheets. Different tests must not add up, nor copies count twice."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from xlrel.cells import words
from xlrel.cells._shapes import forms, judging, samples_across, tables
from xlrel.cells._shapes.draft import COUNTED, OUTCOMES, Draft, Strip, is_filled
from xlrel.cells._shapes.labels import is_label
from xlrel.cells._shapes.sheet import MADE_UP, Sheet, is_a, text_of
from xlrel.cells.layout import free_text
from xlrel.cells.layout.answers import COUNT, IGNORE, Answer
from xlrel.cells.layout.columns import as_count, as_number, as_result, is_date
from xlrel.cells.values import Cell

Read = Sequence[tuple[Sheet, list[Draft]]]


def _lots(draft: Draft) -> set[str]:
    return {text_of(cell).casefold() for cell in draft.lot.filled}


def _is_occasion(name: str) -> bool:
    """Week 7, Page 2, Cold and Continued name more of the same test."""
    stem = " ".join(filter(str.isalpha, words.tokens(name)))
    is_more = (
        words.is_period(name) or free_text.says(name, "stage") or stem in ("cont", "continued")
    )
    return not stem or is_more or is_a(stem, "tab")


def check_blocks(drafts: list[Draft]) -> None:
    """Blocks of one lot are different tests if their headings, or their measurements, differ."""
    for draft in drafts:
        _check_totals(draft, is_alone=len(drafts) == 1)
    times = Counter(lot for draft in drafts for lot in _lots(draft))
    if len(drafts) < 2 or max(times.values(), default=0) < 2:
        return
    names = [_name(draft) for draft in drafts]
    tests = {name for name, _ in names if name and not _is_occasion(name)}
    headed = {text_of(draft.heading[0]) for draft in drafts[1:]} - {""}
    is_several = len(tests) > 1 and (headed or not drafts[0].heading[0] or len(tests) > 2)
    if is_several or any(draft.first("Test") for draft in drafts):
        for number, (draft, name) in enumerate(zip(drafts, names), 1):
            if not draft.first("Test"):
                judging.name_tests(
                    draft, [name if name[0] else (f"Table {number}", MADE_UP)] * len(draft)
                )


def _name(draft: Draft) -> tuple[str, int]:
    if draft.heading[0]:
        return text_of(draft.heading[0]), draft.heading[1]
    value = draft.first("Value")
    if value is None or value.head == MADE_UP or samples_across.SHAPE in draft.shapes:
        return "", MADE_UP
    return text_of(draft.sheet.cell(*divmod(value.head, draft.sheet.width))), value.head


def _check_totals(draft: Draft, is_alone: bool) -> None:
    """Totals that agree with the rows need no review. One with more failures is a fault."""
    results = draft.first("Result", "Status")
    if results is None or not draft.totals or draft.first(*COUNTED):
        return
    outcomes = Counter(results.each(lambda cell: judging.outcome(draft.sheet, cell)))
    is_clear = outcomes[None] == sum(results.each(_is_untested))
    found = {"Tested": outcomes[True] + outcomes[False], "Passed": outcomes[True]}
    for meaning, (cell, spot) in draft.totals.items():
        count = found.get(meaning, outcomes[False])
        if as_count(cell) == count:
            draft.sheet.understand([spot])
        elif meaning == "Failures" and is_alone and is_clear and (as_count(cell) or 0) > count:
            text = f"the total of failures is {text_of(cell)}, but the rows hold {count}."
            draft.sheet.ask(spot, f"{text} Give every failed item its row.")


def _is_untested(cell: Cell) -> bool:
    return not is_filled(cell) or is_a(cell, "untested")


def without_doubtful_tabs(read: Read) -> Read:
    """A tab such as QF-12 names a lot only among others that do, or beside a list of such lots."""
    tabs = [sheet for sheet, drafts in read if drafts and sheet.named_by_tab]
    if not tabs:
        return read
    known: set[str] = set()
    for sheet, drafts in read:
        if drafts and not sheet.named_by_tab:
            known.update(*map(_lots, drafts))
        elif not drafts and (header := tables.first_header(sheet)):
            cells = {sheet.cell(line, header[1]) for line in range(header[0] + 1, len(sheet.rows))}
            known |= {text_of(cell).casefold() for cell in cells}
    patterns = set(map(forms.pattern, known))

    strips = (s for sheet, drafts in read if sheet.named_by_tab for d in drafts for s in d.strips)
    has_lots = any(map(_may_hold_lots, strips))

    def is_lot(sheet: Sheet) -> bool:
        if has_lots:
            return False
        return forms.pattern(sheet.name.strip().casefold()) in patterns if known else len(tabs) > 1

    return [
        (Sheet(s.grid, s.answers), []) if s.named_by_tab and not is_lot(s) else (s, drafts)
        for s, drafts in read
    ]


def _may_hold_lots(strip: Strip) -> bool:
    """Whether it is an unknown column of codes that hold for several rows each."""
    if not strip.is_unknown or "measure" in strip.cues or strip.title.unit:
        return False
    texts = [text_of(cell) for cell in strip.filled]
    are_codes = all(len(text) > 3 and re.search(r"\d{3}", text) for text in texts)
    is_figure = any(
        as_number(cell) is not None and not text_of(cell).isdigit() for cell in strip.filled
    )
    return (
        are_codes
        and not is_figure
        and 1 < len(texts) <= len(strip.cells) * 2 / 3
        and strip.none(is_date)
    )


def check_left_out(draft: Draft, outside: Collection[tuple[int, int]]) -> None:
    """Results that lie outside the tables that were found show that the shape is another."""
    sheet = draft.sheet
    marks = [at for at in outside if as_result(sheet.cell(*at)) is not None]
    plain = {line for line in {line for line, _ in marks} if not is_label(sheet.filled(line)[0][1])}
    marks = [(line, index) for line, index in marks if line in plain]
    if not marks or sheet.answers.sheet(sheet.grid) == COUNT:
        return
    spots = {spot for strip in draft.meaning(*OUTCOMES) for spot in strip.spots} - {MADE_UP}
    columns, last = {spot % sheet.width for spot in spots}, max(spots, default=0) // sheet.width
    alike = Counter((side, at[side], sheet.cell(*at)) for at in marks for side in (0, 1))
    for at in marks:
        cell = sheet.cell(*at)
        is_among = at[1] in columns and sheet.top < at[0] <= last and not as_result(cell)
        if is_among or max(alike[0, at[0], cell], alike[1, at[1], cell]) > 2:
            text = (
                "results stand here that belong to no table that was found. Give them a header "
                "and a lot, or answer Count to go on without them."
            )
            return sheet.ask(
                sheet.spot(*at), text, Answer(sheet.name, ""), Answer(sheet.name, COUNT)
            )


def check_sheets(read: Read) -> None:
    """Sheets of one lot may be different tests, more of one test, or copies."""
    shaped = [(sheet, drafts) for sheet, drafts in read if drafts]
    unnamed = [(s, [d for d in drafts if not d.first("Test")]) for s, drafts in shaped]
    if len(shaped) < 2:
        return
    owners: dict[str, list[Sheet]] = {}
    for sheet, drafts in unnamed:
        for lot in set().union(*map(_lots, drafts)):
            owners.setdefault(lot, []).append(sheet)
    are_tests = any(sheet.answers.meaning(sheet.name, ["Test"]) for sheet, _ in unnamed)
    shared = {sheet: sheets[0] for sheets in owners.values() for sheet in sheets if len(sheets) > 1}
    for sheet, drafts in unnamed:
        first = shared.get(sheet)
        if are_tests and (first or sheet.answers.meaning(sheet.name, ["Test"])):
            for draft in drafts:
                draft.add("Test", sheet.name, MADE_UP)
        elif first and first is not sheet and not _is_occasion(sheet.name):
            _ask_which(sheet, first)


def _ask_which(sheet: Sheet, first: Sheet) -> None:
    text = (
        f"has results for lots that the sheet {first.name} has too. It may be another test, a "
        "copy, or more items. Name each sheet's test in a cell labelled Test."
    )
    meanings = (IGNORE, "Test", COUNT) if words.is_copy(sheet.name) else ("Test", IGNORE, COUNT)
    if sheet.answers.sheet(sheet.grid) != COUNT:
        sheet.ask(MADE_UP, text, *(Answer(sheet.name, meaning) for meaning in meanings))
