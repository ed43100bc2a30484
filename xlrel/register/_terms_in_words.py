"""What one test asks and what it found, in the words of the certificate and the report."""

import re
import statistics

from xlrel._schema import methods
from xlrel.cells.priors import prior_text
from xlrel.phrases import counted, percent
from xlrel.register._release.terms import ACCEPT_IN_RUN
from xlrel.register.lots import LotResult
from xlrel.register.model import BY_HOURS, Lot, Settings


def figure(number: float) -> str:
    """With every digit that was typed."""
    return f"{number:.15g}"


def limits(lot: Lot) -> str:
    low, high = (None if x is None else figure(x) for x in (lot.lower_limit, lot.upper_limit))
    if low is None and high is None:
        return ""
    span = f"at most {high}" if low is None else f"at least {low}"
    return f"{f'{low} to {high}' if low and high else span} {lot.unit}".strip()


def requirement(lot: Lot) -> str:
    parts = []
    if lot.required:
        goal = f"last {figure(lot.mission_hours or 0)} hours" if lot.method in BY_HOURS else "pass"
        share, sure = percent(lot.required), percent(lot.confidence)
        parts.append(f"At least {share} of the items {goal}, with {sure} confidence.")
    if lot.contract:
        inspection = f", at {lot.inspection} inspection" if lot.contract.aql else ""
        parts.append(f"Contract: {lot.contract.text}{inspection}.")
    if span := limits(lot):
        parts.append(f"Each value: {span}.")
    if span and lot.resolution:
        step = figure(lot.resolution)
        parts.append(f"The gauge's step is {step}, so each limit moves inward by half of it.")
    return " ".join(parts)


def working(lot: Lot) -> str:
    """How its method works, less what holds only with a Good reliability that it does not have."""
    sentences = re.split(r"(?<=\.) ", methods.named(lot.method).working)
    return " ".join(each for each in sentences if lot.good or "Good reliability" not in each)


def figures_of_method(lot: Lot, settings: Settings) -> list[str]:
    """What an auditor needs, beside the requirement, to repeat the verdict."""
    uses, found = methods.named(lot.method).uses, []
    if "Good reliability" in uses and lot.good:
        risk = percent(settings.producer_risk)
        found.append(f"Good reliability {percent(lot.good)}, Producer risk {risk}.")
    if "Prior" in uses:
        found.append(f"Prior: {prior_text(lot.prior) if lot.prior else 'none given'}.")
    return found


def counts(test: LotResult) -> str:
    lot = test.lot
    parts = [f"{test.tested:,} tested"] if test.tested or lot.method not in BY_HOURS else []
    parts += [f"{figure(lot.evidence.hours)} hours"] if lot.evidence.hours else []
    parts.append(f"{test.failures:,} failed")
    parts += [f"{counted(len(lot.voided), 'row')} voided"] if lot.voided else []
    return ", ".join(parts) + "."


def spread_of_values(lot: Lot) -> str:
    found = lot.evidence.values
    if len(found) < 2:
        return ""
    span = f"{figure(min(found))} to {figure(max(found))} {lot.unit}".strip()
    mean, deviation = statistics.fmean(found), statistics.stdev(found)
    return (
        f"{len(found):,} values from {span}; mean {mean:.7g}, standard deviation {deviation:.4g}."
    )


def proven_by_run(test: LotResult) -> list[tuple[str, str]]:
    """What an acceptance in a run proves of the run, and the less that it proves of the lot."""
    if test.judgement.verdict != ACCEPT_IN_RUN:
        return []
    lot, least = test.lot, test.lower_bound or 0
    goal, sure = percent(lot.required), f"With {percent(lot.confidence)} confidence, at least"
    of_run = f"{sure} {goal} of the items that the run ships pass, taken together. " + (
        f"Before this lot, the run had shipped {counted(lot.shipped, 'item')}."
        if lot.shipped
        else "This lot starts the run."
    )
    of_lot = f"{sure} {percent(least)} of its items pass." if least > 0 else "Nothing."
    if least < lot.required:
        of_lot += f" The required {goal} is not proven of this lot alone."
    return [("Proven of the run", of_run), ("Proven of this lot", of_lot)]
