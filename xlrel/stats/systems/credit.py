"""Credit for blocks that meet their own requirements, in planning whole-product tests.

The consumer's risk is (1 - P) x the posterior probability that the product is below its required
reliability, where P is the probability that enough blocks meet their Required. The model takes a
product of such blocks to be sound, so P is 0 wherever that is plainly untrue: when the blocks'
Required values allow too many failures, and when the product's own tests show it to fall short.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from xlrel import limits
from xlrel.stats import bayes, binomial
from xlrel.stats.beta import Beta
from xlrel.stats.numeric import at_most, complement, sample_size
from xlrel.stats.systems import structure
from xlrel.stats.systems.structure import Group

_SLACK = 1.25  # times the product's allowed failure share
_DISPROOF_RISK = 0.1


def _promised(groups: Sequence[Group]) -> float:
    """The product's reliability when every block just meets its Required."""
    return structure.predicted(
        [
            replace(group, members=tuple(replace(m, reliability=m.required) for m in group.members))
            for group in groups
        ]
    )


def _risk_by_size(
    groups: Sequence[Group], reliability: float, failures: int, prior: Beta
) -> Callable[[int], float]:
    too_loose = 1 - _promised(groups) > _SLACK * complement(reliability) + 1e-15
    doubt = 1.0 if too_loose else structure.misses_requirements(groups)

    def after(tested: int) -> float:
        disproved = failures > 0 and binomial.cdf_at_most(
            tested, tested - failures, complement(reliability), _DISPROOF_RISK
        )
        return (1.0 if disproved else doubt) * prior.after(tested, failures).below(reliability)

    return after


def risk(
    groups: Sequence[Group], reliability: float, tested: int, failures: int, prior: Beta
) -> float:
    """The risk described above. It holds only on average over the priors, with sound assembly.

    >>> blocks = [Group((structure.Block("A", tested=9, required=0.9),))]
    >>> round(risk(blocks, 0.9, 9, 0, Beta(1, 1)), 4)  # 0.9^10 x 0.9^10
    0.1216
    """
    return _risk_by_size(groups, reliability, failures, prior)(tested)


def tests_needed(
    groups: Sequence[Group], reliability: float, most_risk: float, failures: int, prior: Beta
) -> int:
    """The smallest sample, `failures` included, whose risk is within `most_risk`."""
    after = _risk_by_size(groups, reliability, failures, prior)
    if not at_most(after(limits.COUNT), most_risk):
        bayes.check_reachable(reliability, prior)
    return sample_size(lambda tested: at_most(after(tested), most_risk), failures)
