"""A row of Plans in plain words."""

from dataclasses import replace

from xlrel._schema import methods
from xlrel.phrases import counted
from xlrel.register.lots import rule
from xlrel.register.methods._run import RUN
from xlrel.register.model import Lot, Settings


def of(test: Lot, settings: Settings) -> str:
    """`test` is a lot with the row's terms, no Size and no results."""
    asks = [_for_required(test, settings)] if test.required else []
    if test.contract:
        asks.append(f"{'Also, for' if asks else 'For'} the contract, {_for_contract(test)}.")
    return " ".join([*asks, limits(test)]).strip()


def _for_required(test: Lot, settings: Settings) -> str:
    method = methods.named(test.method)
    if test.method == RUN:
        return "Each good lot lowers the tests for the next one; none may fail."
    if "Size" in method.needs:
        return "The number to test depends on the lot's Size."
    ruling = rule(replace(test, contract=None), settings)
    more = ruling.judgement.more_tests
    if method.proof is methods.Proof.HOURS or more is None:
        return ruling.next_step.replace(" more ", " ")
    if method.proof is methods.Proof.VALUES:
        return f"Measure at least {more:,}; the wider the margin, the fewer are needed."
    return f"Test {more:,}; none may fail."


def _for_contract(test: Lot) -> str:
    contract = test.contract
    assert contract is not None
    if contract.ppk is not None:
        return f"the first {contract.values:,} values must give a Ppk of {contract.ppk:g}"
    if contract.aql is not None or contract.bands[0].size is not None:
        return "the lot's Size gives the number to test and the failures allowed"
    _, tested, allowed = contract.bands[0]
    return f"test {tested:,}; {counted(allowed, 'item') if allowed else 'none'} may fail"


def limits(test: Lot) -> str:
    low, high = test.lower_limit, test.upper_limit
    unit = f" {test.unit}" if test.unit else ""
    if low is not None and high is not None:
        return f"Values must be from {low:.10g} to {high:.10g}{unit}."
    if low is not None:
        return f"Values must be at least {low:.10g}{unit}."
    return "" if high is None else f"Values must be at most {high:.10g}{unit}."
