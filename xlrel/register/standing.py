"""A register that is being typed into: a fault costs only its own lot the verdict."""

from collections import defaultdict
from dataclasses import dataclass, field

from xlrel._schema.findings import Finding
from xlrel.register import lots, pooling
from xlrel.register._release.terms import Candidate
from xlrel.register.candidates import product_key
from xlrel.register.lots import LotResult
from xlrel.register.model import FaultyLot, Lot, Register, Settings
from xlrel.register.pooling import Group
from xlrel.stats.numeric import Deadline

_MAY_HIDE = "A fault may hide a failure of this {}. {}"


@dataclass(frozen=True)
class Standing:
    """`lots` has every listed lot, judged or faulty, in register order."""

    lots: list[LotResult | FaultyLot]
    groups: list[Group]
    candidates: list[Candidate] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class _Product:
    """One product's lots, and what came of them. No other lot has a bearing on that."""

    given: tuple[Settings, list[Lot], list[FaultyLot]]
    results: list[LotResult]
    groups: list[Group]


_last_judged: dict[str, _Product] = {}  # an edit seldom touches more than one product


def _judged(
    settings: Settings, sound: list[Lot], faulty: list[FaultyLot], deadline: Deadline
) -> _Product:
    results, groups = [], []
    for lot in sound:
        deadline.check()
        results.append(lots.judge(lot, settings))
    for group in pooling.propose(results, settings, faulty):
        deadline.check()
        groups.append(group)
    return _Product((settings, sound, faulty), results, groups)


def _products(register: Register, deadline: Deadline) -> list[_Product]:
    by_product: dict[str, list[Lot]] = defaultdict(list)
    for lot in register.lots:
        by_product[product_key(lot.product)].append(lot)
    found = {}
    for key, sound in by_product.items():
        faulty = [lot for lot in register.faulty if product_key(lot.product) == key]
        given, last = (register.settings, sound, faulty), _last_judged.get(key)
        found[key] = last if last and last.given == given else _judged(*given, deadline)
    _last_judged.clear()
    _last_judged.update(found)
    return list(found.values())


def standing(register: Register, deadline: Deadline) -> Standing:
    """While there is a stray fault, which may be any lot's, nothing is accepted."""
    products = _products(register, deadline)
    place = {lot.name: index for index, lot in enumerate(register.lots)}
    results = [result for product in products for result in product.results]
    groups = [group for product in products for group in product.groups]
    results.sort(key=lambda result: place[result.lot.name])
    groups.sort(key=lambda group: place[group.members[0].lot.name])
    if register.strays:
        stray = register.strays[0]
        results = [lots.withheld(result, _MAY_HIDE.format("lot", stray)) for result in results]
        groups = [pooling.withheld(group, _MAY_HIDE.format("pool", stray)) for group in groups]
    listed: list[LotResult | FaultyLot] = [*results]
    for faulty in sorted(register.faulty, key=lambda lot: lot.position):
        listed.insert(faulty.position, faulty)
    return Standing(listed, groups)
