"""A lot's tests as passes and failures, once its values have been held against its limits."""

import math

from xlrel._copying import replace
from xlrel.phrases import counted
from xlrel.register.model import BY_HOURS, BY_VALUES, LogRow, Lot


def counted_against_limits(lot: Lot) -> tuple[Lot, list[str]]:
    """The lot with each value outside its limits as a failure, and warnings about that.

    A value alone is a pass under a method for values, and in a named test that logs no other
    passes. Elsewhere it may be a further reading of an item that another row has counted.
    """
    evidence = lot.evidence
    if not lot.log and (evidence.tested or evidence.values):
        log = [LogRow(None, 0, 0, value) for value in evidence.values]
        lot = replace(lot, log=[LogRow(None, evidence.tested, evidence.failures), *log])
    if not evidence.values:
        return lot, []
    if lot.lower_limit is None and lot.upper_limit is None:
        is_idle = lot.planned and not evidence.tested
        return lot, ["These values prove nothing until Plans gives the test a limit."] * is_idle
    lower, upper = lot._limits
    low, high = -math.inf if lower is None else lower, math.inf if upper is None else upper
    by_values = lot.method in BY_VALUES
    is_item = by_values or (
        bool(lot.test)
        and not any(row.value is None and row.tested > row.failures for row in lot.log)
    )
    log, added, unmarked, uncounted = [], 0, 0, 0
    for row in lot.log:
        day, tested, failures, value, hours = row
        if value is not None and not (tested and failures):
            outside = not low <= value <= high
            if outside or (is_item and not tested):
                failed = outside or failures > 0
                added += not tested
                unmarked += failed
                row = LogRow(day, tested or 1, int(failed), value, hours)
            uncounted += not row.tested
        log.append(row)
    warnings = []
    if unmarked and not by_values:
        moved = ", which the Resolution moves inward by half a step," if lot.resolution else ""
        warnings.append(
            f"{counted(unmarked, 'value')} outside the limits{moved} counted as failed."
        )
    if uncounted and lot.method not in BY_HOURS:
        warnings.append("Values without a Result prove nothing unless the Method is Measured.")
    if on_limit := sum(map(evidence.values.count, {low, high})) * (not lot.resolution):
        warnings.append(
            f"{counted(on_limit, 'value')} exactly on a limit counted as passed, but may have been "
            "rounded from beyond it. Give the gauge's Resolution in Plans."
        )
    totals = replace(
        evidence, tested=evidence.tested + added, failures=evidence.failures + unmarked
    )
    return replace(lot, evidence=totals, log=log), warnings
