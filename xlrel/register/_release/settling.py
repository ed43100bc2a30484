"""A test's terms: what its lot and its plan state, with Settings behind their blanks."""

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

from xlrel._schema import methods
from xlrel.register._release import meaning
from xlrel.register.model import BAYES, BY_VALUES, SEQUENTIAL, Lot, Settings

# The field of a `Lot` that each column of a plan fills.
FIELDS = {
    "Required": "required",
    "Confidence": "confidence",
    "Contract": "contract",
    "Method": "method",
    "Lower limit": "lower_limit",
    "Upper limit": "upper_limit",
    "Unit": "unit",
    "Resolution": "resolution",
    "Destroys": "destroys",
    "Specification": "specification",
    "Good reliability": "good",
    "Prior": "prior",
    "Mission hours": "mission_hours",
}
_CONTRACT_CONFIDENCE = 0.9  # at which a contract's worth is told, if nobody has chosen one


class Terms:
    """They are `by_column`, and as the `fields` of a `Lot`. Many lots share them: change neither.

    If a column is `lacking`, they have neither `objections` nor a `meaning`.
    """

    def __init__(self, stated: Mapping[str, Any], settings: Settings) -> None:
        self._settings, self.by_column = settings, _with_defaults(stated, settings)
        self.fields = {FIELDS[c]: value for c, value in self.by_column.items() if c in FIELDS}
        self.lacking = [name for name in ("Required", "Confidence") if self.by_column[name] is None]

    @cached_property
    def objections(self) -> list[tuple[str, str]]:
        """What does not go together, each with the column to mend."""
        return list(_objections(Lot("", **self.fields)))

    @cached_property
    def meaning(self) -> str:
        return meaning.of(Lot("", **self.fields), self._settings)


def settled(stated: Mapping[str, Any], settings: Settings) -> Terms:
    return _settled(tuple(stated.items()), settings)


@lru_cache(maxsize=4096)
def _settled(stated: tuple[tuple[str, Any], ...], settings: Settings) -> Terms:
    return Terms(dict(stated), settings)


def _with_defaults(stated: Mapping[str, Any], settings: Settings) -> dict[str, Any]:
    stated = {"Destroys": settings.destructive, **stated}
    if "Contract" in stated and "Required" not in stated:
        confidence = settings.confidence or _CONTRACT_CONFIDENCE
        alone = {"Required": 0.0, "Method": methods.CONTRACT.name}
        return {"Confidence": confidence, **stated, **alone}
    method = BAYES if "Prior" in stated else settings.method
    defaults = {"Required": settings.required, "Confidence": settings.confidence, "Method": method}
    return {**defaults, **stated}


def _objections(lot: Lot) -> Iterator[tuple[str, str]]:
    low, high = lot.lower_limit, lot.upper_limit
    by_ppk = lot.contract is not None and lot.contract.ppk is not None
    if (by_ppk or lot.method in BY_VALUES) and low is None and high is None:
        kind = "judged by Ppk" if by_ppk else lot.method
        yield "Lower limit", f"is {kind}, but has no limit. Give a Lower or Upper limit."
    if low is not None and high is not None:
        if low >= high:
            text = f"has a Lower limit of {low:g}, not below its Upper limit of {high:g}."
            yield "Lower limit", f"{text} Correct one."
        elif high - low <= (lot.resolution or 0):
            yield "Resolution", "has a Resolution as wide as its limits. Give the gauge's step."
    for name in methods.named(lot.method).needs:
        if name in FIELDS and getattr(lot, FIELDS[name]) is None:
            yield name, f"is {lot.method}, but has no {name}. Fill that in."
    if lot.method == SEQUENTIAL and lot.good is not None and lot.good <= lot.required:
        text = "has a Good reliability that is not above Required. Raise it, or leave it blank."
        yield "Good reliability", text
