"""A line for each lot, and a line for each of its tests."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Any

from xlrel.phrases import listed, percent_down
from xlrel.register import _terms_in_words as words
from xlrel.register._release import terms
from xlrel.register.lots import NO_VERDICT, LotResult
from xlrel.register.model import BY_HOURS, FaultyLot, Settings
from xlrel.stats.verdicts import ACCEPT, REJECT
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.page import Page
from xlrel.workbooks.report import _data
from xlrel.workbooks.report._lists import SHARE, List

_LOTS_A_CHART, _MOST_CHARTS = 40, 50
_HIGHEST_SHOWN = 0.999999  # no sample shows more than this
_URGENCY = (
    *(terms.IN_DOUBT, terms.EXPIRED, terms.REVIEW, terms.READY, terms.HOLD, terms.NOT_READY),
    *(terms.CONCESSION, terms.RELEASED, terms.SCRAPPED),
)
_LOT_COLUMNS = {
    "Lot": (look.WORDS, 12),
    "Product": (look.WORDS, 12),
    "Release": (look.VERDICT, 15),
    "Verdict": (look.VERDICT, 15),
    "Lower bound": (SHARE, 10),
    "Required": (SHARE, 10),
    "Remaining": (look.COUNT, 11),
    "Next step": (look.WORDS, 44),
}
_TEST_COLUMNS = {
    "Lot": (look.WORDS, 10),
    "Test": (look.WORDS, 12),
    "Verdict": (look.VERDICT, 15),
    "Tested": (look.COUNT, 7),
    "Failed": (look.COUNT, 7),
    "Lower bound": (SHARE, 10),
    "Meaning": (look.WORDS, 74),
}
_TERMS_COLUMNS = {
    "Lots": (look.WORDS, 18),
    "Test": (look.WORDS, 12),
    "Method": (look.WORDS, 12),
    "Requirement": (look.WORDS, 80),
}
_ROOM_FOR_LOTS = 60
_terms_of = attrgetter(
    *("test", "method", "required", "confidence", "inspection", "lower_limit", "upper_limit"),
    *("unit", "resolution", "good", "prior", "mission_hours"),
)


def add_lots(book: Book, lots: Sequence[LotResult]) -> None:
    _charts(Page(book, "Chart", [16] * 8, landscape=True), lots, _data.add_lots(book, lots))


def _charts(page: Page, lots: Sequence[LotResult], bodies: dict[str, Area]) -> None:
    page.title("Proven against required")
    page.text(
        "A lot is accepted when its dot, the lower bound, reaches its dash. Under a sequential "
        "method, a lot may have no dot until it is accepted.",
        look.NOTE,
    )
    count = len(lots)
    step = max(_LOTS_A_CHART, -(-count // _MOST_CHARTS))
    for number, first in enumerate(range(0, count, step)):
        last = min(count, first + step) - 1
        part = {title: body.cell(first).to(body.cell(last)) for title, body in bodies.items()}
        series = [
            Series("Lower bound", part["Lot"], part["Lower bound"], look.BLUE, "circle"),
            Series("Required", part["Lot"], part["Required"], look.RED, "long_dash"),
        ]
        lowest = min(
            figure
            for result in lots[first : last + 1]
            for figure in (result.lower_bound, result.lot.required)
            if figure is not None
        )
        scale = Axis("Reliability", "0.0%", least=math.floor(lowest * 20) / 20, most=1)
        if number:
            page.new_page()
        title = "Each lot's bound" if count <= step else f"Lots {first + 1} to {last + 1}"
        page.chart(Chart("line", title, Axis(), scale, series, 28))


@lru_cache(maxsize=4096)
def _bound(bound: float | None, required: float) -> float | None:
    """Rounded down, so that no cell format can round it up."""
    if bound is None:
        return None
    shown = percent_down(min(bound, max(_HIGHEST_SHOWN, required)), required or 1)
    return round(float(shown.removesuffix("%")) / 100, 15)


def _proven(result: LotResult) -> float | None:
    tried = result.tested or result.lot.evidence.hours
    return _bound(result.lower_bound, result.lot.required) if tried else None


def _in_order(
    lots: Sequence[LotResult], faulty: Sequence[FaultyLot]
) -> Iterator[LotResult | FaultyLot]:
    """As in the register, but each member stands under its regrouped lot."""
    every: list[LotResult | FaultyLot] = list(lots)
    for lot in sorted(faulty, key=lambda lot: lot.position):
        every.insert(lot.position, lot)
    group_of = {member.lot.name: each.lot.name for each in lots for member in each.members}
    members = defaultdict(list)
    for result in lots:
        members[group_of.get(result.lot.name)].append(result)
    for each in every:
        if isinstance(each, FaultyLot):
            yield each
        elif each.lot.name not in group_of:
            yield from (each, *members.get(each.lot.name, ()))


def _line(result: LotResult | FaultyLot) -> list[Any]:
    if isinstance(result, FaultyLot):
        return [result.name, result.product, terms.NOT_READY, NO_VERDICT, *[None] * 3, result.fault]
    lot, verdict = result.lot, result.judgement.verdict
    return [
        lot.name,
        lot.product,
        result.release,
        f"Member of {lot.regrouped_into}; alone: {verdict}" if lot.regrouped_into else verdict,
        _proven(result),
        lot.required or None,
        result.remaining,
        result.next_step,
    ]


def _urgency(line: Sequence[Any]) -> tuple[bool, int]:
    """A rejected lot on which nobody has decided ranks with the lots in doubt."""
    release, verdict = line[2:4]
    is_open = (release, verdict) == (terms.NOT_READY, REJECT)
    return verdict != NO_VERDICT, 0 if is_open else _URGENCY.index(release)


def _by_lot(lots: Sequence[LotResult], faulty: Sequence[FaultyLot]) -> List:
    several = any(len(result.tests) > 1 for result in lots)
    in_run = any(result.judgement.verdict == terms.ACCEPT_IN_RUN for result in lots)
    note = "The bound is that of the lot's weakest test. " * several
    note += "In a run, Required is proven of the run, and the bound of the lot alone." * in_run
    return List(
        "Where each lot stands",
        "By lot",
        _LOT_COLUMNS,
        list(map(_line, _in_order(lots, faulty))),
        note.strip(),
        _urgency,
    )


def _meaning(test: LotResult, one_of_several: bool) -> str:
    """Among several tests, a plain acceptance says no more than its figures and its method do."""
    if test.lot.method in BY_HOURS:
        return f"{words.counts(test)} {test.sentence}"
    plain = test.judgement.verdict == ACCEPT and test.sentence.startswith("With ")
    qualified = test.failures or test.spread or test.lot.contract
    return "" if one_of_several and plain and not qualified else test.sentence


def _by_test(lots: Sequence[LotResult]) -> List:
    rows = [
        [
            *(result.lot.name, test.lot.test, test.judgement.verdict, test.tested, test.failures),
            *(_proven(test), _meaning(test, len(result.tests) > 1)),
        ]
        for result in lots
        for test in result.tests or [result]
    ]
    return List("What each test shows", "By test", _TEST_COLUMNS, rows)


def _terms(lots: Sequence[LotResult], settings: Settings) -> List:
    """Each different set of terms once, with the lots that were judged by it."""
    alike = defaultdict(list)
    for lot in (test.lot for result in lots for test in result.tests or [result]):
        alike[_terms_of(lot), lot.contract and lot.contract.text].append(lot)
    rows = [
        [
            listed([each.name for each in its], _ROOM_FOR_LOTS),
            *(its[0].test, its[0].method),
            " ".join([words.requirement(its[0]), *words.figures_of_method(its[0], settings)]),
        ]
        for its in alike.values()
    ]
    return List("What each test requires", "Requirements", _TERMS_COLUMNS, rows)
