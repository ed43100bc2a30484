"""A register once it has been read and checked."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

from xlrel.stats.beta import Beta
from xlrel.stats.homogeneity import Evidence

FORMAT_VERSION = 2
CLASSICAL, BAYES, FINITE = "Classical", "Bayes", "Finite lot"
SEQUENTIAL, MEASURED, TIMED = "Sequential", "Measured", "Timed"
MEASURED_SEQUENTIAL, TIMED_SEQUENTIAL = "Measured sequential", "Timed sequential"
BY_VALUES, BY_HOURS = (MEASURED, MEASURED_SEQUENTIAL), (TIMED, TIMED_SEQUENTIAL)
METHODS = (SEQUENTIAL, CLASSICAL, FINITE, BAYES, *BY_VALUES, *BY_HOURS)


@dataclass(frozen=True)
class Settings:
    required: float | None = None
    confidence: float | None = None
    method: str = CLASSICAL
    destructive: bool = True
    alpha: float = 0.05
    months: int = 24
    test_cost: float | None = None
    producer_risk: float = 0.05
    pooling_floor: float | None = None


class LogRow(NamedTuple):
    """One row of a lot's tests. `tested` is 0 where it gives only a value, or only hours."""

    day: datetime.date | None
    tested: int
    failures: int
    value: float | None = None
    hours: float | None = None


@dataclass(slots=True)
class Lot:
    """A lot with its tests: `log` has them in row order, and `evidence` has their sums.

    `good` is its Good reliability. `topped_up` marks a lot that is known to have been tested again
    after a failure, although its log does not show that.
    """

    name: str
    required: float
    confidence: float
    method: str = CLASSICAL
    prior: Beta | None = None
    product: str | None = None
    made: datetime.date | None = None
    size: int | None = None
    used: int = 0
    evidence: Evidence = field(default_factory=Evidence)
    topped_up: bool = False
    good: float | None = None
    lower_limit: float | None = None
    upper_limit: float | None = None
    mission_hours: float | None = None
    log: list[LogRow] = field(default_factory=list)

    @property
    def question(self) -> tuple[int, int, float, float]:
        """Tested, failures, required and confidence: what every pass/fail rule is asked."""
        return self.evidence.tested, self.evidence.failures, self.required, self.confidence


@dataclass(frozen=True)
class FaultyLot:
    """A listed lot that cannot be judged. `position` is its place among all the lots, from 0."""

    name: str
    position: int
    fault: str
    product: str | None = None


@dataclass(frozen=True)
class Register:
    """Only a tolerant reading leaves `faulty` lots, and `strays`: faults that may be any lot's."""

    lots: list[Lot]
    settings: Settings
    notices: list[str]
    faulty: list[FaultyLot] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
