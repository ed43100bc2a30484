"""A Contract as it is typed.

    n=50 c=0
    AQL 0.65 S-3
    Ppk 1.67 n=50
    Northwind: to 500 n=20 c=0; to 3200 n=32 c=0; above n=50 c=1

A name before a colon lets other rows say just that name.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

from xlrel.cells import aql, values
from xlrel.cells.values import BadValue, Cell
from xlrel.register._release.terms import Band, Contract

_NUMBER = r"\d+(?:[.,]\d+)?|[.,]\d+"
_COUNT = r"\d+(?:[,' ]\d{3})*"
_AQL = re.compile(rf"aql ?[=:]? ?({_NUMBER}) ?%?,? ?(.*)")
_PPK = re.compile(rf"ppk ?(?:>=|≥|=|:)? ?({_NUMBER})(?:[,;]? n ?= ?(\d+))?")
_BAND = re.compile(
    rf"[ ,;/]*(?:(?:(?:up )?to |<= ?|≤ ?|{_COUNT} ?(?:-|–|to) ?)({_COUNT})"
    rf"|(?:above|over|else)(?: {_COUNT})?)?[ :,]*n ?= ?(\d+)[ ,;/]*a?c ?= ?(\d+)"
)
_NAMED = re.compile(r"(?!(?:aql|ppk|above|over|else) ?:|(?:up )?to )([^\W\d][^:=]*): ?(.+)", re.I)
_REMEDY = (
    "Type it as n=50 c=0, AQL 0.65, AQL 0.65 S-3 or Ppk 1.33, or a table by lot size as "
    '"to 500 n=20 c=0; above n=50 c=1".'
)
_FEWEST_FOR_PPK = 5


def read_contract(cell: Cell, mark: str | None = None) -> Contract:
    typed = values.label(cell)
    named = _NAMED.fullmatch(typed)
    try:
        return replace(_terms((named[2] if named else typed).casefold()), text=typed)
    except BadValue as problem:
        raise BadValue(f"is {values.show(cell)}, {problem}") from None


def reader_with_names(cells: Iterable[Cell]) -> Callable[..., Contract]:
    """A reader for a column in which some contracts are given a name."""
    known: dict[str, set[str]] = {}
    for cell in cells:
        if isinstance(cell, str) and (named := _NAMED.fullmatch(values.tidy(cell))):
            known.setdefault(named[1].strip().casefold(), set()).add(named[0])

    def read(cell: Cell, mark: str | None = None) -> Contract:
        meant = known.get(values.label(cell).casefold(), {cell})
        if len(meant) > 1:
            raise BadValue(f"is {values.show(cell)}, but two contracts have that name. Rename one.")
        return read_contract(*meant)

    return read


def _terms(text: str) -> Contract:
    if found := _AQL.fullmatch(text):
        try:
            level = aql.level(found[2]) if found[2] else "II"
            return Contract(text, aql=aql.quality_level(_number(found[1])), level=level)
        except BadValue as problem:
            raise BadValue(f"in which one part {problem}") from None
    if found := _PPK.fullmatch(text):
        contract = Contract(text, ppk=_number(found[1]))
        contract = replace(contract, values=int(found[2])) if found[2] else contract
        if not contract.ppk or contract.values < _FEWEST_FOR_PPK:
            raise BadValue(f"which needs a Ppk above 0, and n={_FEWEST_FOR_PPK} or more.")
        return contract
    return Contract(text, _bands(text))


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _bands(text: str) -> tuple[Band, ...]:
    bands, at = [], 0
    while found := _BAND.match(text, at):
        size = int(re.sub(r"\D", "", found[1])) if found[1] else None
        bands.append(Band(size, int(found[2]), int(found[3])))
        at = found.end()
    if not bands or text[at:].strip(" ;.") or max(band.tested for band in bands) > 10**9:
        raise BadValue(f"which cannot be read. {_REMEDY}")
    if any(band.allowed >= band.tested for band in bands):
        raise BadValue("which lets every tested item fail. Make c smaller than n.")
    for band, later in pairwise(bands):
        if band.size is None or (later.size is not None and later.size <= band.size):
            raise BadValue('whose lot sizes do not rise. Start each part but the last with "to".')
    return tuple(bands)
