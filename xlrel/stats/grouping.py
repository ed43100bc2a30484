"""Sort lots into few, large groups that each pass the pooling check."""

import math
from collections.abc import Mapping

from xlrel import limits
from xlrel.errors import InputError
from xlrel.stats.homogeneity import Evidence, agree
from xlrel.stats.numeric import Deadline, first_true


def _level(lot: Evidence) -> tuple[float, ...]:
    return (
        lot.failures / lot.tested if lot.tested else 0.0,
        lot.timed_failures / lot.hours if lot.hours else 0.0,
        math.fsum(lot.values) / len(lot.values) if lot.values else 0.0,
    )


def groups(lots: Mapping[str, Evidence], alpha: float) -> list[list[str]]:
    """Groups of lot names, largest first, the same for any order of `lots`.

    The lots are lined up from best to worst and cut into the longest runs that pass; runs that
    pass together are then joined. This is a heuristic: fewer groups may exist.
    """
    if len(lots) > limits.GROUPED_LOTS:
        raise InputError(
            f"data holds {len(lots):,} lots, but at most {limits.GROUPED_LOTS} can be grouped. "
            "Group one product at a time."
        )
    deadline = Deadline("Group fewer lots at a time.")

    def passes(names: list[str]) -> bool:
        deadline.check()
        members = [lots[name] for name in names]
        shared = frozenset.intersection(*(member.kinds for member in members))
        clearly = len(names) < len(lots)  # for all the lots, the answer must be the check's own
        return len(names) == 1 or (bool(shared) and agree(members, alpha, clearly))

    def longest_run(names: list[str]) -> int:
        if passes(names):
            return len(names)
        too_long = first_true(lambda n: not passes(names[:n]), 2, len(names))
        return (too_long or len(names)) - 1

    line = sorted(lots, key=lambda name: (_level(lots[name]), name))
    runs = []
    while line:
        length = longest_run(line)
        runs.append(line[:length])
        line = line[length:]

    joined: list[list[str]] = []
    for run in sorted(runs, key=len, reverse=True):
        home = next((group for group in joined if passes(group + run)), None)
        if home is None:
            joined.append(run)
        else:
            home.extend(run)
    return sorted((sorted(group) for group in joined), key=lambda group: (-len(group), group))
