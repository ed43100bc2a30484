"""The words and small records of a release, which the register's model is made of."""

import datetime
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlrel._schema import columns
from xlrel._schema.findings import Place
from xlrel.stats import homogeneity
from xlrel.stats.verdicts import ACCEPT

ACCEPT_IN_RUN = "ACCEPT IN RUN"
ACCEPTANCES = (ACCEPT, ACCEPT_IN_RUN)
NOT_READY, REVIEW, READY = "NOT READY", "REVIEW", "READY"
RELEASED, CONCESSION, HOLD, SCRAPPED = "RELEASED", "CONCESSION", "HOLD", "SCRAPPED"
IN_DOUBT, EXPIRED = "IN DOUBT", "EXPIRED"
RELEASES = (READY, REVIEW, NOT_READY, IN_DOUBT, EXPIRED, HOLD, RELEASED, CONCESSION, SCRAPPED)
GREEN = (READY, RELEASED)
SOON = datetime.timedelta(90)  # a lot expires soon when it has no longer than this


class Band(NamedTuple):
    """For lots of up to `size` items, or of any size: test so many, and allow so many failures."""

    size: int | None
    tested: int
    allowed: int


@dataclass(frozen=True)
class Contract:
    """A customer's plan, as `text` gives it. It has `bands`, or an `aql`, or a `ppk`."""

    text: str
    bands: tuple[Band, ...] = ()
    aql: float | None = None
    level: str = "II"
    ppk: float | None = None
    values: int = 30


@dataclass(frozen=True)
class PlanRow:
    """A row of Plans. `stated` has its other filled cells by column, and `meaning` says it plainly.

    A row that cannot be used has its `fault` as its meaning.
    """

    product: str
    test: str
    start: datetime.date | None
    stated: dict[str, Any]
    place: Place
    meaning: str = ""
    fault: bool = False


@dataclass(frozen=True)
class Decision:
    """`kind` is one of `columns.DECISION_WORDS`."""

    day: datetime.date
    lot: str
    kind: str
    by: str
    quantity: int | None = None
    until: datetime.date | None = None
    reference: str = ""
    reason: str = ""
    place: Place | None = None

    @property
    def keeps_back(self) -> bool:
        return self.kind in (columns.HOLD, columns.SCRAP)


@dataclass(frozen=True)
class Spread:
    """One test of a regrouped lot.

    `counts_as` is what its sample is worth, given how it is spread among the members. `checks`
    compare the members. By member, `more_from` has the further tests to take, `tested` and
    `voided` those since the regrouping, and `held` the items that it had on that day.
    """

    counts_as: int
    checks: list[homogeneity.Finding]
    more_from: dict[str, int]
    tested: dict[str, int] = field(default_factory=dict)
    held: dict[str, int] = field(default_factory=dict)
    voided: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Candidate:
    """Lots that could be regrouped before testing, with the items that each way would destroy.

    A figure is None when the lots hold too few items for that way.
    """

    product: str
    lots: list[str]
    items: int
    alone: int
    with_floor: int | None
    without_floor: int | None
    sentence: str


class Pull(NamedTuple):
    """The items to take from one lot for one test, as numbers from 1 to `among`.

    The first `taken` of them have been tested already. They come from PICK_ITEMS with `seed`.
    """

    lot: str
    test: str
    among: int
    seed: str
    items: list[int]
    taken: int


class Reading(NamedTuple):
    """One row of a lot's tests, with all that a certificate prints of it."""

    place: Place
    lot: str
    test: str
    day: datetime.date | None
    serial: str
    tested: int
    failures: int
    value: float | None
    hours: float | None
    note: str
    tested_by: str
    void_because: str
    seen_by: str
