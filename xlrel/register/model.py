"""A register once it has been read and checked."""

import datetime
from dataclasses import dataclass, field

from xlrel.stats.beta import Beta
from xlrel.stats.homogeneity import Evidence

FORMAT_VERSION = 1
CLASSICAL, BAYES, FINITE = "Classical", "Bayes", "Finite lot"


@dataclass(frozen=True)
class Settings:
    required: float | None = None
    confidence: float | None = None
    method: str = CLASSICAL
    destructive: bool = True
    alpha: float = 0.05
    months: int = 24
    test_cost: float | None = None


@dataclass(slots=True)
class Lot:
    """`topped_up` says that another batch, or another day of tests, followed a failure."""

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


@dataclass(frozen=True)
class Register:
    lots: list[Lot]
    settings: Settings
    notices: list[str]
