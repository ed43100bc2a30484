"""Bounds on the mean time between failures, when the failure rate is constant.

Failures in a fixed total of hours are then Poisson, and the hours up to a fixed number of failures
are gamma. Both give the chi-square bounds of Epstein (1960), written here with the gamma quantile
G(a, p) = chi2(2a, p) / 2.

    >>> round(lower_bound(6000, 2, 0.9))
    1127
"""

import math

from scipy import special

from xlrel.errors import InputError
from xlrel.stats import open_ended
from xlrel.stats.numeric import complement

_SLICE_PASSES, _FIRST_SHARE = 0.9999, 0.75


def _most_expected(shape: int, confidence: float) -> float:
    if confidence < 0.5:
        return float(special.gammaincinv(shape, confidence))
    return float(special.gammainccinv(shape, complement(confidence) or 1 - confidence))


def lower_bound(hours: float, failures: int, confidence: float, stopped: str = "time") -> float:
    """hours / G(failures + 1, confidence); G(failures, ...) if the test ended at a "failure".

    A "sequential" test may have ended at will, and proves the MTBF that it would accept.
    """
    if stopped == "sequential":
        return hours / accept_hours(1.0, confidence, failures)
    if stopped == "failure" and not failures:
        raise InputError('failures is 0, so the test did not stop at a failure. Use "time".')
    return hours / _most_expected(failures + (stopped != "failure"), confidence)


def upper_bound(hours: float, failures: int, confidence: float) -> float:
    """hours / G(failures, 1 - confidence), however the test ended; infinite with no failure.

    >>> round(upper_bound(1000, 1, 0.9))
    9491
    """
    return hours / float(special.gammainccinv(failures, confidence)) if failures else math.inf


def hours_needed(mtbf: float, confidence: float, failures: int = 0) -> float:
    """mtbf x G(failures + 1, confidence): the total hours, fixed beforehand, that prove `mtbf`.

    >>> round(hours_needed(1000, 0.9))
    2303
    """
    return mtbf * _most_expected(failures + 1, confidence)


def accept_hours(mtbf: float, confidence: float, failures: int = 0) -> float:
    """The total hours at which this many failures are accepted, when running may go on at will.

    Time is cut into thin slices, which pass or fail as items do, and `accept_at` counts those. No
    more slices fail than there are failures, so its risk holds. The point for no failure spends
    three quarters of the risk: at `hours_needed` it would leave none for the others.
    """
    if failures > open_ended.MOST_FAILURES:
        raise InputError(
            f"failures is {failures:,}, beyond the limit of {open_ended.MOST_FAILURES:,}. "
            "Fix the hours beforehand, and use MTBF_HOURS."
        )
    in_mtbfs = -math.log(_SLICE_PASSES)
    first = math.ceil(-math.log(_FIRST_SHARE * complement(confidence)) / in_mtbfs)
    return mtbf * in_mtbfs * open_ended.accept_at(_SLICE_PASSES, confidence, failures, first)
