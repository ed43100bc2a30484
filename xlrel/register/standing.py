"""A register that is being typed into: a fault costs only its own lot the verdict."""

from dataclasses import dataclass

from xlrel.register import lots, pooling
from xlrel.register.lots import LotResult
from xlrel.register.model import FaultyLot, Register
from xlrel.register.pooling import Group
from xlrel.stats.numeric import Deadline

_MAY_HIDE = "A fault may hide a failure of this {}. {}"


@dataclass(frozen=True)
class Standing:
    """`lots` has every listed lot, judged or faulty, in register order."""

    lots: list[LotResult | FaultyLot]
    groups: list[Group]


def standing(register: Register, deadline: Deadline) -> Standing:
    """While there is a stray fault, which may be any lot's, nothing is accepted."""
    results, groups = [], []
    for lot in register.lots:
        deadline.check()
        results.append(lots.judge(lot, register.settings))
    for group in pooling.propose(results, register.settings, register.faulty):
        deadline.check()
        groups.append(group)
    if register.strays:
        stray = register.strays[0]
        results = [lots.withheld(result, _MAY_HIDE.format("lot", stray)) for result in results]
        groups = [pooling.withheld(group, _MAY_HIDE.format("pool", stray)) for group in groups]
    listed: list[LotResult | FaultyLot] = [*results]
    for faulty in sorted(register.faulty, key=lambda lot: lot.position):
        listed.insert(faulty.position, faulty)
    return Standing(listed, groups)
