"""The one recommendation for a test: the cheapest way that its history supports, if any."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlrel._copying import replace
from xlrel._schema import columns, methods
from xlrel.errors import InputError
from xlrel.phrases import percent
from xlrel.register._advice import history, options, wording
from xlrel.register._advice.history import FEWEST_LOTS, History
from xlrel.register._advice.model import Advice, Option
from xlrel.register._advice.options import Way
from xlrel.register._release.settling import FIELDS
from xlrel.register._release.terms import ACCEPTANCES, PlanRow
from xlrel.register.lots import LotResult
from xlrel.register.model import BY_HOURS, BY_VALUES, CLASSICAL, FINITE, SEQUENTIAL, Lot, Settings
from xlrel.stats._forecast import Forecast

_MOST_REQUIREMENTS = 12
_WORTHWHILE = 0.1  # the share of the items that a change must save
_OWN_NUMBER = (CLASSICAL, FINITE, options.BY_RANGE)  # the plant chooses how many, so its log tells
_OF_A_METHOD = ("Method", "Good reliability", "Prior", "Mission hours")


@dataclass(frozen=True)
class Form:
    """Where a change is typed, and the day from which a new row of Plans holds."""

    sheet: str
    row: PlanRow | None
    start: datetime.date

    def cells(self, terms: Lot, changes: dict[str, Any]) -> dict[str, Any]:
        if self.sheet == columns.LOTS:
            return changes
        own = {column: getattr(terms, name) for column, name in FIELDS.items()}
        kept = {
            column: ("No", "Yes")[cell] if isinstance(cell, bool) else cell
            for column, cell in (self.row.stated if self.row else own).items()
            if column not in _OF_A_METHOD and cell not in (None, "")
        }
        typed = {"Product": terms.product, "Test": terms.test, "From": self.start} | kept | changes
        return {name: typed[name] for name in columns.names(columns.PLANS) if name in typed}


class Chooser:
    """Each different requirement takes up to a second, so only so many of them are served."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._served: set[tuple[float, float]] = set()

    def advice(self, terms: Lot, tested: Sequence[LotResult], form: Form) -> Advice:
        try:
            found = self._advice(terms, tested, form)
        except InputError:
            found = "This requirement is too strict for a forecast."
        if isinstance(found, Advice):
            return found
        return Advice(terms.product or "", terms.test, form.row, "", found)

    def _advice(self, terms: Lot, tested: Sequence[LotResult], form: Form) -> Advice | str:
        """The advice, or why there is none."""
        if terms.contract:
            return "The contract sets this sample. Only your customer can change it."
        if terms.method in BY_HOURS:
            return "This test counts running hours, so there is no advice on its items."
        past = history.of(tested, terms)
        if len(past.lots) < FEWEST_LOTS:
            return f"Advice needs {FEWEST_LOTS} tested lots, and there are {len(past.lots)} so far."
        if 2 * len(past.rejected) > len(past.lots) or (
            past.failures and past.proves(history.CAUTION) < terms.required
        ):
            why = f"Too many items fail for any method to prove {percent(terms.required)} cheaply."
            return f"{why} Look for the cause. {wording.basis(past)}"
        asked = terms.required, terms.confidence
        if asked not in self._served and len(self._served) == _MOST_REQUIREMENTS:
            return f"Advice is given for the first {_MOST_REQUIREMENTS} different requirements."
        self._served.add(asked)
        return _compared(terms, past, self._settings, form)


def _compared(terms: Lot, past: History, settings: Settings, form: Form) -> Advice:
    ways = list(options.ways(terms, past, settings))
    present = _present(terms, past, ways)
    blank = Advice(terms.product or "", terms.test, form.row, "", "", wording.basis(past))
    if present is None:
        return replace(blank, sentence="No lot has been decided by this method yet.")
    today = present.forecast(past)
    others = [(way.forecast(past), way) for way in ways if way.changes != present.changes]
    # A way that is cheap because it gives up on good lots saves nothing.
    most = max([today.accepted, *(one.accepted for one, way in others if not way.objection)])
    enough = most - settings.producer_risk - 0.005

    def option(forecast: Forecast, way: Way) -> Option:
        name = wording.name(way.changes["Method"], way.changes.get("Good reliability"))
        figures = name, way.does, forecast.items, min(1.0, forecast.accepted)
        found = Option(*figures, f"{way.assumes} {way.caveat}".strip(), objection=way.objection)
        if way is present:
            return replace(found, is_current=True)
        if way.objection or forecast.accepted < enough:
            return replace(found, objection=way.objection or wording.loses(forecast.accepted))
        saved, money = today.items - forecast.items, None
        if settings.test_cost and past.lots_a_year:
            money = wording.rough(saved * past.lots_a_year * settings.test_cost)
        return replace(found, saved=saved, money=money, cells=form.cells(terms, way.changes))

    now, ranked = option(today, present), [(option(*pair), pair[1]) for pair in others]
    ranked.sort(key=lambda pair: (bool(pair[0].objection), pair[0].items))
    shown = [now, *(one for one, _ in ranked)]
    listed = replace(blank, options=shown, lots_a_year=past.lots_a_year)
    why = _must_change(terms, past, today.accepted < enough)
    for best, way in ranked:
        fits = not best.objection and best.name != CLASSICAL  # which people would top up
        if fits and (why or _clearly_saves(way, present, past)):
            return replace(
                listed,
                headline=wording.headline(best, now),
                sentence=wording.change(best, now, why, way.caveat, past.lots_a_year),
                best=best,
                sheet=form.sheet,
                to_type=wording.to_type(form.sheet, best.cells, form.row is not None),
            )
    cheaper = (one for one, _ in ranked if (one.saved or 0) >= max(1, _WORTHWHILE * now.items))
    unsure = next((one for one in cheaper if one.name != CLASSICAL), None)
    return replace(listed, sentence=why or wording.keep(now, unsure))


def _present(terms: Lot, past: History, ways: Sequence[Way]) -> Way | None:
    """The way in use: forecast like the others if it sets its own sample, or else as logged."""
    changes: dict[str, Any] = {"Method": terms.method}
    if terms.method == SEQUENTIAL and terms.good:
        changes["Good reliability"] = terms.good
    same = next((way for way in ways if way.changes == changes), None)
    if same and terms.method not in _OWN_NUMBER:
        return same
    asked = terms.method, terms.required, terms.confidence
    alike = [r for r in past.lots if (r.lot.method, r.lot.required, r.lot.confidence) == asked]
    ended = [lot for lot in alike if lot.failures or lot.judgement.verdict in ACCEPTANCES]
    if not ended:
        return same
    accepted = sum(lot.judgement.verdict in ACCEPTANCES for lot in ended) / len(ended)
    logged = Forecast(history.totals(ended)[0] / len(ended), accepted)
    assumes = methods.named(terms.method).assumption
    return Way("As your log shows.", changes, lambda seen: logged, assumes)


def _clearly_saves(way: Way, present: Way, past: History) -> bool:
    items, today = (one.forecast(past).items for one in (way, present))
    if today - items < max(1, _WORTHWHILE * today):
        return False
    worst = past.at_its_worst()
    return way.forecast(worst).items < present.forecast(worst).items


def _must_change(terms: Lot, past: History, loses_lots: bool) -> str:
    """Why the present way should go, even if no other is cheaper."""
    if terms.method in BY_VALUES and past.refutes(normal=terms.method != options.BY_RANGE):
        return f"{past.against_normal} So the present method may claim too much."
    if terms.method in (CLASSICAL, FINITE):
        accepted = [lot for lot in past.lots if lot.judgement.verdict in ACCEPTANCES]
        clean = [lot.tested for lot in accepted if not lot.failures]
        fixed = [lot for lot in accepted if lot.lot.method == terms.method and lot.failures]
        if clean and any(lot.tested > max(clean) for lot in fixed):
            return "Lots were tested on after a failure, which raises this method's real risk."
    return "The present way leaves good lots unaccepted." if loses_lots else ""
