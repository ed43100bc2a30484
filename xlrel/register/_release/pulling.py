"""The pull list: which items to take from the store.

One PICK_ITEMS list serves a lot. Its draws are dealt out to the tests in turn, like cards, so a
test that needs more items continues its own hand, and never moves those of another test.
"""

from collections.abc import Sequence
from typing import NamedTuple

from xlrel.register._release.stock import voided_items
from xlrel.register._release.terms import Pull
from xlrel.register.lots import LotResult
from xlrel.stats import _picking
from xlrel.stats.verdicts import TEST_MORE


class _Need(NamedTuple):
    test: str
    taken: int
    more: int


def pull_list(result: LotResult) -> list[Pull]:
    """For each lot or member and each test. It is empty without a Seed or a Size."""
    lot, goes_on = result.lot, result.judgement.verdict == TEST_MORE
    if not lot.seed or not lot.size or lot.regrouped_into:
        return []
    if not result.members:
        needs = [
            _Need(t.lot.test, _taken(t), (t.judgement.more_tests or 0) * goes_on)
            for t in result.tests
        ]
        return _dealt(lot.name, lot.size - lot.used, lot.seed, needs)
    return [pull for member in result.members for pull in _of_member(member, result, goes_on)]


def _taken(test: LotResult) -> int:
    return test.tested + sum(map(voided_items, test.lot.voided))


def _of_member(member: LotResult, group: LotResult, goes_on: bool) -> list[Pull]:
    """Its items are numbered as they lay on the day of regrouping."""
    name, day, needs = member.lot.name, group.lot.made, []
    own = {test.lot.test.casefold(): test.lot for test in member.tests}
    for test in group.tests:
        assert test.spread is not None and day is not None
        mine = own.get(test.lot.test.casefold())
        voided = [row for row in mine.voided if row.day and row.day >= day] if mine else []
        taken = test.spread.tested[name] + sum(map(voided_items, voided))
        needs.append(_Need(test.lot.test, taken, test.spread.more_from.get(name, 0) * goes_on))
    among = group.tests[0].spread.held[name] if group.tests[0].spread else 0
    return _dealt(name, among, f"{group.lot.seed} {name}", needs)


def _dealt(lot: str, among: int, seed: str, needs: Sequence[_Need]) -> list[Pull]:
    """A test whose hand runs out takes the cards that no other needs, from the pack's bottom."""
    counts = [min(among, need.taken + need.more) for need in needs]
    hands = [list(range(at, among, len(needs))[:count]) for at, count in enumerate(counts)]
    if any(len(hand) < count for hand, count in zip(hands, counts)):
        spare = sorted(set(range(among)).difference(*hands))
        for hand, count in zip(hands, counts):
            hand += [spare.pop() for _ in range(min(len(spare), count - len(hand)))]
    draws = max((max(hand) + 1 for hand in hands if hand), default=0)
    pack = _picking.pick(among, draws, seed) if draws else []
    return [
        Pull(lot, need.test, among, seed, [pack[at] for at in hand], min(need.taken, len(hand)))
        for need, hand in zip(needs, hands)
        if hand
    ]
