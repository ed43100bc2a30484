"""Every method of judging a test: its name, what it needs, its rule and its assumption."""

from dataclasses import dataclass
from enum import Enum, auto

AT_WILL = "Testing may stop or go on at will."
FIXED = "The number of tests was fixed before testing."


class Proof(Enum):
    """What a method reads from the log."""

    COUNTS = auto()
    VALUES = auto()  # it then needs a limit
    HOURS = auto()


@dataclass(frozen=True)
class Method:
    """`rule` names the function in `xlrel.register.methods` that takes a lot and the settings.

    The columns in `needs` must be filled in, and those in `uses` may be. `help` is for the person
    who chooses, and `working` for the auditor.
    """

    name: str
    rule: str
    assumption: str
    help: str
    working: str
    proof: Proof = Proof.COUNTS
    needs: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()


METHODS = (
    Method(
        "Sequential",
        "sequential:_rule",
        AT_WILL,
        "Stop or go on testing as you like. Choose it when in doubt. Give a Good reliability to "
        "reject bad lots sooner.",
        "The acceptance points of ACCEPT_AT. With a Good reliability, the plan of SEQ_DESIGN, "
        "followed in order of date and then of row.",
        uses=("Good reliability",),
    ),
    Method(
        "Classical",
        "fixed:_classical_rule",
        FIXED,
        "For a number of tests that was fixed beforehand.",
        "One-sided Clopper-Pearson bounds (CP_PH).",
    ),
    Method(
        "Finite lot",
        "fixed:_finite_rule",
        f"{FIXED} The verdict speaks of this lot's items alone.",
        "For a small lot, with a number of tests that was fixed beforehand. Give its Size.",
        "Hypergeometric bounds (HYPERGEOM_PH), on the remaining items when tests destroy.",
        needs=("Size",),
    ),
    Method(
        "Bayes",
        "bayesian:_rule",
        "The prior holds for this lot: nothing that matters has changed since.",
        "Adds what was known before, the Prior. It is only as sound as that prior.",
        "Quantiles of the Beta posterior (BAYES_PH), or Classical when the tests contradict the "
        "prior.",
        uses=("Prior",),
    ),
    Method(
        "Measured",
        "measured:_rule",
        "The values are normal, and their number was fixed before testing.",
        "Needs far fewer items, if each gives a Value on a bell curve. Give a Lower limit, an "
        "Upper limit or both. Fix the number of items beforehand.",
        "The normal share within the limits (NORMAL_PH), or Classical when the values are too "
        "few, outside the limits or not normal (NORMAL_CHECK).",
        Proof.VALUES,
    ),
    Method(
        "Measured sequential",
        "measured_sequential:_rule",
        f"The values are normal. {AT_WILL}",
        "For Values on a bell curve, with a limit. Stop or go on measuring as you like.",
        "The margins of ACCEPT_K, or the points of ACCEPT_AT at a quarter of the risk when the "
        "values count only as passes and failures.",
        Proof.VALUES,
    ),
    Method(
        "Timed",
        "timed:_rule",
        "The failure rate is constant, and the hours were fixed before testing.",
        "For items that run: log Hours and Failures, and give Mission hours. It assumes that they "
        "do not wear out. Fix the hours beforehand.",
        "The chance of lasting a mission at the chi-square bound on the mean time between "
        "failures (MTBF_LOWER).",
        Proof.HOURS,
        needs=("Mission hours",),
    ),
    Method(
        "Timed sequential",
        "timed:_rule",
        "The failure rate is constant. Running may stop or go on at will.",
        "As Timed, but stop or run on as you like. It needs more hours.",
        "The hours of ACCEPT_HOURS, for the mean time between failures at which a mission has the "
        "required chance.",
        Proof.HOURS,
        needs=("Mission hours",),
    ),
    Method(
        "Run",
        "_run:rule",
        "Every lot of the run is logged here. The promise is about all the items that the run "
        "ships, taken together.",
        "For a product that seldom fails. Each good lot lowers the tests for the next one. Give "
        "every lot its Size, and every test its Date.",
        "The two conditions of RUN_N, with the items that the run has shipped. A lot with a "
        "failure ends the run, and is judged as Sequential.",
        needs=("Size",),
    ),
    Method(
        "Measured by range",
        "_by_range:rule",
        "The values thin out steadily towards the limit, with no duds, and their number was fixed "
        "before testing.",
        "For Values that lie far from their limit. It needs no bell curve. Fix the number of items "
        "beforehand.",
        "Hanson and Koopmans' bound from the range of the values (RANGE_PH), or Classical when a "
        "value is outside its limits.",
        Proof.VALUES,
    ),
)
# Nobody chooses this one: it stands for a row of Plans that has a Contract and no Required.
CONTRACT = Method(
    "Contract",
    "_contract:rule",
    "The contract alone decides, and no reliability is required.",
    "",
    "The plan that the Contract names.",
)


def named(name: str) -> Method:
    for method in (*METHODS, CONTRACT):
        if method.name == name:
            return method
    raise KeyError(f"there is no method {name!r}")
