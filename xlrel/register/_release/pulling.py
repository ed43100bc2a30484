"""The pull list: which items to take from the store.

One PICK_ITEMS list serves a lot. Its draws are dealt out to the tests in turn, like cards, so a
test that needs more items continues its own hand, and never moves those of another test.
"""

from collections.abc import Sequence
from typing import NamedTuple

from xlrel import limits
from xlrel.register._release.stock import voided_items
from xlrel.register._release.terms import SCRAPPED, Pull
from xlrel.register.lots import LotResult
from xlrel.register.model import Lot
from xlrel.stats import _picking


class _Need(NamedTuple):
    test: Lot
    taken: int
    more: int


def pull_list(result: LotResult) -> list[Pull]:
    """For each lot or member and each test. It is empty without a Seed or a Size.

    It asks for no further item where that cannot lead to an acceptance.
    """
    lot = result.lot
    goes_on = bool(result.judgement.more_tests) and result.release != SCRAPPED
    if not lot.seed or not lot.size or lot.regrouped_into:
        return []
    if not result.members:
        needs = [
            _Need(t.lot, _taken(t), (t.judgement.more_tests or 0) * goes_on) for t in result.tests
        ]
        return _dealt(lot.name, lot.size - lot.used, lot.seed, needs)
    return [pull for member in result.members for pull in _of_member(member, result, goes_on)]


def _taken(test: LotResult) -> int:
    return test.tested + sum(map(voided_items, test.lot.voided))


def _of_member(member: LotResult, group: LotResult, goes_on: bool) -> list[Pull]:
    """Its items are numbered as they lay on the day of regrouping."""
    name, needs, among = member.lot.name, [], 0
    for test in group.tests:
        assert test.spread is not None
        taken, among = test.spread.tested[name] + test.spread.voided[name], test.spread.held[name]
        needs.append(_Need(test.lot, taken, test.spread.more_from.get(name, 0) * goes_on))
    return _dealt(name, among, f"{group.lot.seed} {name}", needs)


def _dealt(lot: str, among: int, seed: str, needs: Sequence[_Need]) -> list[Pull]:
    if min(among, len(needs) * max(need.taken + need.more for need in needs)) > limits.DATA_ROWS:
        return []
    hands = _hands(among, needs)
    if any(need.more and len(hand) < need.taken + need.more for need, hand in zip(needs, hands)):
        hands = _hands(among, [need._replace(more=0) for need in needs])
    draws = max((max(hand) + 1 for hand in hands if hand), default=0)
    pack = _picking.pick(among, draws, seed) if draws else []
    return [
        Pull(lot, test.test, among, seed, [pack[at] for at in hand], min(taken, len(hand)))
        for (test, taken, _), hand in zip(needs, hands)
        if hand
    ]


def _hands(among: int, needs: Sequence[_Need]) -> list[list[int]]:
    """A test whose hand runs out takes the cards that no other needs, from the pack's bottom.

    When those run out too, it shares cards with another test, unless both destroy their items.
    """
    counts = [need.taken + need.more for need in needs]
    hands = [list(range(at, among, len(needs))[:count]) for at, count in enumerate(counts)]
    for shares in (False, True):
        for need, hand, count in zip(needs, hands, counts):
            if len(hand) < count:
                barred = (
                    cards
                    for other, cards in zip(needs, hands)
                    if not shares or False not in (need.test.destroys, other.test.destroys)
                )
                free = sorted(set(range(among)).difference(hand, *barred), reverse=True)
                hand += free[: count - len(hand)]
    return hands
