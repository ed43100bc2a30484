"""Each listed lot with the tests that its plan asks for, and the rows that belong to each."""

import datetime
import difflib
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from xlrel._schema.findings import Place
from xlrel.cells import values
from xlrel.phrases import percent
from xlrel.register._release import cells
from xlrel.register._release.gathering import Gathered
from xlrel.register._release.plans import Plans
from xlrel.register._release.settling import FIELDS, Terms, settled
from xlrel.register._release.splitting import Splitter, TestRows, evidence_of
from xlrel.register._release.terms import Decision, PlanRow
from xlrel.register.candidates import product_key
from xlrel.register.intake._by_test import Pieces
from xlrel.register.intake.listing import LIMITS, Listed
from xlrel.register.model import Lot, Settings

_SHARES = ("Required", "Confidence", "Good reliability")
Days = tuple[datetime.date | None, datetime.date | None]


class Dated(NamedTuple):
    """A lot's days, each as it reads day first and month first, and its decisions."""

    made: Days
    expires: Days
    decisions: list[Decision]


class Due(NamedTuple):
    """One of a lot's tests."""

    name: str
    plan: PlanRow | None
    terms: Terms
    rows: TestRows


class Built(NamedTuple):
    """`rows` lines up with the lot's tests. It is left empty for a lot that is reused."""

    source: Listed
    lot: Lot
    rows: list[TestRows]


class Builder:
    """What is wrong with a lot's plan, or departs from it, is left in `found`."""

    def __init__(self, planned: Plans, settings: Settings, found: Gathered, pieces: Pieces) -> None:
        self.plans, self.settings, self.found = planned, settings, found
        self.splitter, self._chosen = Splitter(pieces), cache(planned.chosen)

    def tests(self, source: Listed, made: Days, also: Sequence[str]) -> list[Due] | None:
        """None after a fault. `also` names tests that the lot has even without rows or a plan."""
        rows, plan = self.splitter.by_test(source), self._plan(source, made)
        if plan is None or not self._place_rows(source, rows, plan):
            return None
        names = {key: row.test for key, row in plan.items()} or (
            {name.casefold(): name for name in also} | {key: own.name for key, own in rows.items()}
        )
        own = {name: fact for name, fact in source.facts.items() if name in FIELDS}
        if len(names) > 1 and (limit := next(filter(own.__contains__, LIMITS), None)):
            text = f"a lot with several tests cannot have its own {limit}. Move it to Plans."
            self.found.fault("own-limits", text, self._place(source, limit), source.name)
            return None
        due = []
        for key, name in (names or {"": ""}).items():
            terms = self._terms(source, own | source.limits.get(key, {}), plan.get(key))
            due.append(Due(name, plan.get(key), terms, rows.get(key) or TestRows(name)))
        return due

    def _place(self, source: Listed, column: str) -> Place:
        return cells.place(source.table, source.row, column)

    def _review(self, code: str, text: str, source: Listed, column: str) -> None:
        self.found.review(code, text, self._place(source, column), source.name, seen_by(source))

    def _plan(self, source: Listed, made: Days) -> dict[str, PlanRow] | None:
        if not self.plans.rows:
            return {}
        product = source.facts.get("Product")
        plan, is_selected = self._chosen(product, made[0])
        faulty = [*self.plans.strays, *(row for row in plan.values() if row.fault)]
        for row in faulty:
            self.found.fault("plan", row.meaning, row.place, source.name)
        if faulty:
            return None
        if made[0] != made[1] and plan != self._chosen(product, made[1])[0]:
            text = f"{cells.two_ways('Made', *made)} It chooses the plan."
            self.found.fault("date-two-ways", text, self._place(source, "Made"), source.name)
            return None
        if not plan:
            what = f"Product {values.show(product)} has" if product else "A lot with no Product has"
            text = f"{what} no row in Plans, so Settings gives its requirement. Is that meant?"
            self._review("no-plan", text, source, "Product")
        elif not is_selected:
            what = "Made is blank, so the newest" if not made[0] else f"{made[0]} is before"
            rest = "plan is used" if not made[0] else "every From, so the oldest plan is used"
            self._review("no-revision", f"{product}: {what} {rest}. Check Made.", source, "Made")
        return dict(plan)

    def _place_rows(
        self, source: Listed, rows: dict[str, TestRows], plan: dict[str, PlanRow]
    ) -> bool:
        """Give a blank Test its plan's only one. Returns whether every row has its test."""
        if plan and rows.keys() <= plan.keys():
            return True
        revisions = self.plans.of(source.facts.get("Product"))
        for key in rows.keys() & revisions.keys() - plan.keys():  # a test that was added later
            plan[key] = next((row for row in revisions[key] if row.fault), revisions[key][0])
            if plan[key].fault:
                self.found.fault("plan", plan[key].meaning, plan[key].place, source.name)
                return False
        if "" in rows and len(plan) == 1:
            key, blank = next(iter(plan)), rows.pop("")
            rows[key] = rows[key].joined(blank) if key in rows else blank
        known = [row.test for row in plan.values()] or [r.name for r in rows.values() if r.name]
        strange = [key for key in rows if known and (key not in plan if plan else not key)]
        for key in strange:
            what = f"{values.show(rows[key].name)}, which is not in the plan" if key else "blank"
            text = f"Test is {what}. Choose one of: {'; '.join(known)}."
            text += " Or add it to Plans." if key else ""
            for table, own, _ in (*rows[key].parts, *rows[key].voided):
                for row in own:
                    where = cells.place(table, row, "Test")
                    self.found.fault("unknown-test", text, where, source.name)
        return not strange

    def _terms(self, source: Listed, own: Mapping[str, Any], row: PlanRow | None) -> Terms:
        """A lot's own values come first. A typo in one must not lower the bar unseen."""
        if row is None or not own:
            return settled(row.stated if row else own, self.settings)
        planned = settled(row.stated, self.settings).by_column
        for name in (n for n in own if planned.get(n, "") not in (None, own[n])):
            theirs = _shown(name, planned.get(name))
            text = f"{name} is {_shown(name, own[name])}, where the plan of "
            text += f"{row.product}, {row.test} has {theirs}."
            self._review("departure", text, source, name)
        return settled({**row.stated, **own}, self.settings)

    def lot(self, source: Listed, dated: Dated, tests: Sequence[Due]) -> Built:
        facts, place, initials = source.facts, self._place(source, "Lot"), seen_by(source)
        by_serial = len(tests) > 1 or bool(source.voided)
        first, *others = [
            Lot(
                source.name,
                product=facts.get("Product"),
                made=dated.made[0],
                expires=min(filter(None, dated.expires), default=None),
                decisions=dated.decisions,
                size=facts.get("Size"),
                used=facts.get("Used", 0),
                regrouped_into=facts.get("Regrouped into"),
                seed=facts.get("Seed"),
                seen_by=initials,
                place=place,
                evidence=evidence_of(log := rows.log),
                log=log,
                test=name,
                planned=plan is not None,
                revision=plan.start if plan else None,
                voided=[row for part in rows.voided for row in part.log],
                serials=self.splitter.serials(rows) if by_serial else [],
                **terms.fields,
            )
            for name, plan, terms, rows in tests
        ]
        first.further_tests = others
        return Built(source, first, [test.rows for test in tests])

    def review_near_products(self, built: Sequence[Built]) -> None:
        """A mistyped Product in Plans would drop that test from its product without a word."""
        made = {product_key(each.lot.product) for each in built}
        for unused in sorted(set(self.plans.products) - made)[:200]:
            for near in difflib.get_close_matches(unused, sorted(made)[:2000], 1, 0.85):
                lacking = self.plans.of(unused).keys() - self.plans.of(near).keys()
                rows = [self.plans.of(unused)[key][0] for key in sorted(lacking)]
                lots = [each for each in built if product_key(each.lot.product) == near]
                for row, each in ((row, each) for row in rows for each in lots):
                    text = (
                        f"No lot is a {values.show(row.product)}. If it means "
                        f"{each.lot.product}, correct it: that has no test {row.test}."
                    )
                    where = row.place._replace(column="")
                    self.found.review("near-product", text, where, each.lot.name, each.lot.seen_by)


def seen_by(source: Listed) -> str:
    return cells.text(source.table, source.row, "Seen by")


def _shown(name: str, value: Any) -> str:
    if value is None or (name == "Required" and not value):
        return "none"
    if name in _SHARES:
        return percent(value)
    return f"{value:.10g}" if isinstance(value, float) else str(value)
