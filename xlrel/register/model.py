"""A register once it has been read and checked."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from xlrel._schema import methods
from xlrel._schema.findings import Finding, Place
from xlrel.register._release.terms import Contract, Decision, PlanRow
from xlrel.stats.beta import Beta
from xlrel.stats.homogeneity import Evidence

FORMAT_VERSION = 3
CLASSICAL, BAYES, FINITE = "Classical", "Bayes", "Finite lot"
SEQUENTIAL, MEASURED, TIMED = "Sequential", "Measured", "Timed"
MEASURED_SEQUENTIAL, TIMED_SEQUENTIAL = "Measured sequential", "Timed sequential"
METHODS = tuple(method.name for method in methods.METHODS)
BY_VALUES = tuple(method.name for method in methods.METHODS if method.proof is methods.Proof.VALUES)
BY_HOURS = tuple(method.name for method in methods.METHODS if method.proof is methods.Proof.HOURS)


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
    company: str = ""
    site: str = ""
    certificate_prefix: str = ""


class LogRow(NamedTuple):
    """One row of a lot's tests. `tested` is 0 where it gives only a value, or only hours."""

    day: datetime.date | None
    tested: int
    failures: int
    value: float | None = None
    hours: float | None = None


def _moved(limit: float | None, step: float) -> float | None:
    """By half a step, in decimals: as floats, 0.55 + 0.05 would fail a value of 0.6."""
    return None if limit is None else float(Decimal(str(limit)) + Decimal(str(step)) / 2)


@dataclass(slots=True)
class Lot:
    """A lot under one test: `log` has its results in row order, and `evidence` has their sums.

    `good` is its Good reliability. `topped_up` marks a lot that is known to have been tested again
    after a failure, although its log does not show that.

    A lot with several tests has the others in `further_tests`, each as a `Lot` of the same name.
    `required` is 0 where a `contract` alone decides, and `destroys` is None where Settings does.
    `serials` is empty, or lines up with `log` and then `voided`. `planned` marks a test that has a
    row in Plans, dated `revision`. The lots before it give it its `inspection`, and the items that
    its run has `shipped`. Its other tests and its voided rows have `destroyed_otherwise`.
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
    test: str = ""
    contract: Contract | None = None
    unit: str = ""
    resolution: float | None = None
    destroys: bool | None = None
    specification: str = ""
    planned: bool = False
    revision: datetime.date | None = None
    voided: list[LogRow] = field(default_factory=list)
    serials: list[str | None] = field(default_factory=list)
    inspection: str = "normal"
    shipped: int = 0
    destroyed_otherwise: int = 0
    further_tests: list["Lot"] = field(default_factory=list)
    expires: datetime.date | None = None
    regrouped_into: str | None = None
    seed: str | None = None
    decisions: list[Decision] = field(default_factory=list)
    seen_by: str = ""
    place: Place | None = None

    @property
    def _tests(self) -> list["Lot"]:
        return [self, *self.further_tests]

    @property
    def _limits(self) -> tuple[float | None, float | None]:
        """Moved inward by half the gauge's step, as a value rounded onto one may lie beyond it."""
        low, high, step = self.lower_limit, self.upper_limit, self.resolution
        return (_moved(low, step), _moved(high, -step)) if step else (low, high)

    def _destroys(self, settings: Settings) -> bool:
        return settings.destructive if self.destroys is None else self.destroys

    @property
    def question(self) -> tuple[int, int, float, float]:
        """Tested, failures, required and confidence: what every pass/fail rule is asked."""
        return self.evidence.tested, self.evidence.failures, self.required, self.confidence


@dataclass(frozen=True)
class FaultyLot:
    """A listed lot that cannot be judged. `position` is its place among all the lots, from 0.

    None of its tests is older than `tested_since`, which is None if it has none.
    """

    name: str
    position: int
    fault: str
    product: str | None = None
    tested_since: datetime.date | None = datetime.date.min


@dataclass(frozen=True)
class Register:
    """Only a tolerant reading leaves `faulty` lots, and `strays`: faults that may be any lot's.

    `findings` has what the reading found, with the items to review. `seen_by` tells who has
    cleared the item with a given id.
    """

    lots: list[Lot]
    settings: Settings
    notices: list[str]
    faulty: list[FaultyLot] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    plans: list[PlanRow] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    seen_by: Callable[[str], str] = field(default=lambda item: "", compare=False)
