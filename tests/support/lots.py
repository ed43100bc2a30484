"""Lots built in code, for tests of the verdicts that need no file."""

import datetime

from xlrel.register.lots import judge
from xlrel.register.model import LogRow, Lot, Settings
from xlrel.register.pooling import propose
from xlrel.stats.homogeneity import Evidence


def day(number):
    return datetime.date(2026, 1, 1) + datetime.timedelta(number)


def lot(*rows, name="A", required=0.9, confidence=0.9, **facts):
    """A row is a `LogRow`, or tested and failures with no date."""
    log = [row if isinstance(row, LogRow) else LogRow(None, *row) for row in rows]
    evidence = Evidence(
        sum(row.tested for row in log),
        sum(row.failures for row in log if row.tested),
        [row.value for row in log if row.value is not None],
        sum(row.hours or 0 for row in log),
        sum(row.failures for row in log if row.hours),
    )
    return Lot(name, required, confidence, evidence=evidence, log=log, **facts)


def result(*rows, **facts):
    return judge(lot(*rows, **facts), Settings())


def outcome(found):
    return found.judgement.verdict, found.judgement.more_tests


def groups(*lots, faulty=(), **settings):
    for number, member in enumerate(lots):
        member.name, member.product, member.made = f"L{number}", "Seal", day(0)
    results = [judge(member, Settings(**settings)) for member in lots]
    return list(propose(results, Settings(**settings), faulty))
