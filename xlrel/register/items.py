"""A lot's tests as passes and failures, once its values have been held against its limits."""

from dataclasses import replace

from xlrel.phrases import counted
from xlrel.register.model import BY_HOURS, BY_VALUES, LogRow, Lot


def counted_against_limits(lot: Lot) -> tuple[Lot, list[str]]:
    """The lot with each value outside its limits as a failure, and warnings about that.

    A value alone is a pass only under Measured. Elsewhere it may be a further reading of an item
    that another row has counted.
    """
    evidence = lot.evidence
    if not lot.log and (evidence.tested or evidence.values):
        log = [LogRow(None, 0, 0, value) for value in evidence.values]
        lot = replace(lot, log=[LogRow(None, evidence.tested, evidence.failures), *log])
    if not evidence.values or (lot.lower_limit is None and lot.upper_limit is None):
        return lot, []
    low = float("-inf") if lot.lower_limit is None else lot.lower_limit
    high = float("inf") if lot.upper_limit is None else lot.upper_limit
    log, added, unmarked, uncounted = [], 0, 0, 0
    for row in lot.log:
        if row.value is not None and not (row.tested and row.failures):
            outside = not low <= row.value <= high
            if outside or (not row.tested and lot.method in BY_VALUES):
                failed = outside or row.failures > 0
                added += not row.tested
                unmarked += failed
                row = row._replace(tested=row.tested or 1, failures=int(failed))
            uncounted += not row.tested
        log.append(row)
    warnings = []
    if unmarked and lot.method not in BY_VALUES:
        warnings.append(f"{counted(unmarked, 'value')} outside the limits counted as failed.")
    if uncounted and lot.method not in BY_HOURS:
        warnings.append("Values without a Result prove nothing unless the Method is Measured.")
    totals = replace(
        evidence, tested=evidence.tested + added, failures=evidence.failures + unmarked
    )
    return replace(lot, evidence=totals, log=log), warnings
