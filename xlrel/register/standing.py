"""A register's verdicts and releases on a given day. A fault costs only its own lots theirs."""

import datetime
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from xlrel._schema.findings import Finding, Severity
from xlrel.register import lots, pooling
from xlrel.register._release import proposing, status
from xlrel.register._release.product import judge_product
from xlrel.register._release.terms import Candidate
from xlrel.register.candidates import product_key
from xlrel.register.lots import LotResult
from xlrel.register.model import FaultyLot, Lot, Register, Settings
from xlrel.register.pooling import Group
from xlrel.stats.numeric import Deadline

_MAY_HIDE = "A fault may hide a failure of this {}. {}"


@dataclass(frozen=True)
class Standing:
    """`lots` has every listed lot, judged or faulty, in register order.

    `findings` has those of the reading, and every item to review.
    """

    lots: list[LotResult | FaultyLot]
    groups: list[Group]
    candidates: list[Candidate] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class _Product:
    """One product's lots, and what came of them."""

    given: tuple[Settings, list[Lot], list[FaultyLot]]
    results: list[LotResult]
    groups: list[Group]


_last_judged: dict[str, _Product] = {}  # an edit seldom touches more than one product


def standing(register: Register, deadline: Deadline, on: datetime.date | None = None) -> Standing:
    """While there is a stray fault, which may be any lot's, nothing is accepted."""
    return _standing(register, on or datetime.date.today(), deadline.check, _last_judged)


def _judged(
    settings: Settings, sound: list[Lot], faulty: list[FaultyLot], step: Callable[[], None]
) -> _Product:
    results, groups = judge_product(sound, faulty, settings, step), []
    for group in pooling.propose(results, settings, faulty):
        step()
        groups.append(group)
    return _Product((settings, sound, faulty), results, groups)


def _products(
    register: Register, step: Callable[[], None], remembered: dict[str, _Product]
) -> list[_Product]:
    sound: dict[str, list[Lot]] = defaultdict(list)
    faulty: dict[str, list[FaultyLot]] = defaultdict(list)
    for lot in register.lots:
        sound[product_key(lot.product)].append(lot)
    for each in register.faulty:
        faulty[product_key(each.product)].append(each)
    found = {}
    for key in sound:
        given, last = (register.settings, sound[key], faulty[key]), remembered.get(key)
        found[key] = last if last and last.given == given else _judged(*given, step)
    remembered.clear()
    remembered.update(found)
    return list(found.values())


def _standing(
    register: Register, on: datetime.date, step: Callable[[], None], remembered: dict[str, _Product]
) -> Standing:
    products = _products(register, step, remembered)
    place = {lot.name: index for index, lot in enumerate(register.lots)}
    results = [result for product in products for result in product.results]
    groups = [group for product in products for group in product.groups]
    results.sort(key=lambda result: place[result.lot.name])
    groups.sort(key=lambda group: place[group.members[0].lot.name])
    of_judging = [f for result in results for f in result.findings if f.severity == Severity.REVIEW]
    if register.strays:
        stray = register.strays[0]
        results = [lots.withheld(result, _MAY_HIDE.format("lot", stray)) for result in results]
        groups = [pooling.withheld(group, _MAY_HIDE.format("pool", stray)) for group in groups]
    results = status.with_release(results, register.findings, register.seen_by, on)
    listed: list[LotResult | FaultyLot] = [*results]
    for faulty in sorted(register.faulty, key=lambda lot: lot.position):
        listed.insert(faulty.position, faulty)
    findings = [*register.findings, *status.cleared(of_judging, register.seen_by)]
    return Standing(listed, groups, proposing.candidates(results, register.settings, on), findings)
