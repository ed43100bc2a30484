"""From the listed rows to lots that are ready to judge, with their plans and decisions."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from xlrel.cells.tables import Table
from xlrel.register._release import cells, checking, members, plans
from xlrel.register._release.building import Builder, Built, Dated, Days
from xlrel.register._release.decisions import read_decisions
from xlrel.register._release.gathering import Gathered
from xlrel.register._release.reusing import Reuse
from xlrel.register.candidates import product_key
from xlrel.register.intake._by_test import Pieces
from xlrel.register.intake.dating import Made, OrderCheck, _both_ways, settle_made
from xlrel.register.intake.listing import Listed
from xlrel.register.intake.stated import check_requirements
from xlrel.register.methods._run import RUN
from xlrel.register.model import SEQUENTIAL, Lot, Settings
from xlrel.register.sheets import Sheets
from xlrel.stats.normal import outside

FLAGS = {"Required": "--reliability", "Confidence": "--confidence"}
_NO_DAYS = (None, None)


class Assembly:
    """Faults in a lot's own row are left on its table, and those of the release are in `found`.

    A register that is `live` will soon be read again.
    """

    def __init__(
        self,
        sheets: Sheets,
        listed: Sequence[Listed],
        settings: Settings,
        pieces: Pieces,
        live: bool,
    ) -> None:
        self.sheets, self.settings, self.found = sheets, settings, Gathered()
        self.plans = plans.Plans(sheets.plans, settings)
        for row in (row for row in self.plans.rows if row.fault):
            self.found.fault("plan", row.meaning, row.place)
        self._builder = Builder(self.plans, settings, self.found, pieces)
        self._groups = members.membership(listed, self.found)
        self._check_order, self._check_dates = OrderCheck(), checking.DateCheck(self.found)
        self._reuse = Reuse((settings, self.plans.rows, not sheets.questions)) if live else None
        self._regrouped = {
            product_key(lot.facts.get("Product"))
            for lot in listed
            if lot.name in self._groups or members.INTO in lot.facts
        }
        dated = self._dated(listed)
        built = [each for lot in listed if lot.sound and (each := self._reused(lot, dated[lot]))]
        self.lots = [each.lot for each in built]
        self._check_days(built, dated)
        self._check_groups(built, dated)
        self._builder.review_near_products(built)
        pairs = [(each.source, test) for each in built for test in each.lot._tests if test.required]
        check_requirements(sheets, pairs)

    def _dated(self, listed: Sequence[Listed]) -> dict[Listed, Dated]:
        names = {lot.name.casefold(): lot.name for lot in listed}
        decisions = read_decisions(self.sheets.decisions, names, self.found)
        made, expiry = _days(listed, "Made"), _days(listed, "Expires")
        return {
            lot: Dated(
                made.get(lot, _NO_DAYS), expiry.get(lot, _NO_DAYS), decisions.get(lot.name, [])
            )
            for lot in listed
        }

    def _reused(self, source: Listed, dated: Dated) -> Built | None:
        """A lot is built anew if that finds anything, or if its checks look beyond its own rows."""
        if self._reuse is None or product_key(source.facts.get("Product")) in self._regrouped:
            return self._built(source, dated)
        given = self._reuse.given(source, dated)
        if lot := self._reuse.found(source.name, given):
            self._reuse.keep(lot, given)
            return Built(source, lot, [])
        before = self.found.additions, len(source.table.layout.faults)
        built = self._built(source, dated)
        is_quiet = before == (self.found.additions, len(source.table.layout.faults))
        if built and is_quiet and not any(map(_goes_by_days, built.lot._tests)):
            self._reuse.keep(built.lot, given)
        return built

    def _built(self, source: Listed, dated: Dated) -> Built | None:
        split = map(self._builder.splitter.by_test, self._groups.get(source.name, ()))
        also = [rows.name for member in split for rows in member.values() if rows.name]
        tests = self._builder.tests(source, dated.made, also)
        if tests is None:
            return None
        lacking = [name for name in FLAGS if any(name in test.terms.lacking for test in tests)]
        for name in lacking:
            text = f"lot {source.name} has no {name}. Fill it in, or set a default in Settings"
            otherwise = "." if self.sheets.answers is None else f" (or give {FLAGS[name]})."
            source.fault(name, text + otherwise, f"no {name}", f"no-{name.lower()}")
        if lacking:
            return None
        built = self._builder.lot(source, dated, tests)
        self._check(built, [objection for test in tests for objection in test.terms.objections])
        return built

    def _check(self, built: Built, objections: list[tuple[str, str]]) -> None:
        source, lot, rows = built
        if lot.name not in self._groups:  # whose Size is what its members hold
            objections += checking.size_objections(lot, self.settings, not self.sheets.questions)
            checking.check_planned_size(built, self.found)
        for column, text in dict.fromkeys(objections):
            source.fault(column, f"lot {lot.name} {text}", cause=text.split()[-1] + column)
        checking.review_voided(built, self.found)
        for test, own in zip(lot._tests, rows):
            if _goes_by_order(test):
                each = [
                    (t, row, x) for t, numbers, log in own.parts for row, x in zip(numbers, log)
                ]
                self._check_order(lot.name, each)
            if test.method == RUN:
                self._check_dates(own, "A run goes by the days of its tests.", lot.name)

    def _check_days(self, built: Sequence[Built], dated: dict[Listed, Dated]) -> None:
        for source, lot, _ in built:
            one, other = dated[source].expires
            if one != other:
                text = (
                    f"{cells.two_ways('Expires', one, other)} Until then, the earlier one counts."
                )
                where = cells.place(source.table, source.row, "Expires")
                self.found.warn("date-two-ways", text, where, lot.name)
        two_ways = (each for each in built if len(set(dated[each.source].made)) > 1)
        made = [Made(lot, s.facts["Made"], s.table, s.row) for s, lot, _ in two_ways]
        settle_made(made, self.lots, self.settings.months)

    def _check_groups(self, built: Sequence[Built], dated: dict[Listed, Dated]) -> None:
        by_name = {each.lot.name: each for each in built}
        of_product: dict[str, list[Built]] = defaultdict(list)
        for each in built if self._groups else ():
            of_product[product_key(each.lot.product)].append(each)
        failures = cache(lambda product: members.failures_of(of_product[product]))
        for group in filter(None, map(by_name.get, self._groups)):
            source, lot, _ = group
            own = [by_name[m.name] for m in self._groups[lot.name] if m.name in by_name]
            one, other = dated[source].made
            if one != other:
                where = cells.place(source.table, source.row, "Made")
                self.found.fault(
                    "date-two-ways", cells.two_ways("Made", one, other), where, lot.name
                )
            members.check_group(group, own, self._check_dates, self.found)
            failed = failures(product_key(lot.product))
            members.review_group(group, own, failed, self.settings.months, self.found)


def _days(listed: Sequence[Listed], column: str) -> dict[Listed, Days]:
    tables: dict[Table, list[Listed]] = defaultdict(list)
    for lot in (lot for lot in listed if column in lot.facts):
        tables[lot.table].append(lot)
    return {
        lot: days
        for lots in tables.values()
        for lot, days in zip(lots, _both_ways([lot.facts[column] for lot in lots]))
    }


def _goes_by_days(test: Lot) -> bool:
    return test.method == RUN or _goes_by_order(test)


def _goes_by_order(test: Lot) -> bool:
    evidence, contract = test.evidence, test.contract
    if contract and contract.ppk is not None and len(evidence.values) > contract.values:
        return True
    if test.method != SEQUENTIAL or not test.good:
        return False
    return bool(evidence.failures or outside(evidence.values, *test._limits))
