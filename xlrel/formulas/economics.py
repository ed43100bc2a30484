"""What to test and what to build, judged by cost."""

from typing import Annotated

from xlrel import limits
from xlrel.cells import designs, values
from xlrel.cells.tables import Grid
from xlrel.cells.values import Rows
from xlrel.errors import InputError
from xlrel.formulas.arguments import Confidence, LotSize, Prior, Reliability, Tested, whole_range
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.stats import choices, worth
from xlrel.stats.beta import UNIFORM

formula = Topic("Cost and design")

TestCost = Annotated[float, One(values.amount, "The cost of running one test.")]
ItemValue = Annotated[float, One(values.amount, "What one shipped item earns.")]
FailureCost = Annotated[float, One(values.amount, "The loss when one shipped item fails.")]


@formula(
    Example((12, 500, 40, 100, 1000, "Beta(9; 1)"), 12068.571428571426, "Direct sum", None, 1e-6)
)
def test_value(
    tested: Tested,
    lot_size: LotSize,
    test_cost: TestCost,
    item_value: ItemValue,
    failure_cost: FailureCost,
    prior: Prior = UNIFORM,
) -> float:
    """What testing this many items is worth, after its cost, against deciding with no tests.

    After the tests, the rest of the lot is shipped if that is expected to pay, and scrapped if
    not. This weighs money alone: it does not replace a required reliability.
    """
    return worth.Stakes(lot_size, test_cost, item_value, failure_cost, prior).value(tested)


@formula(Example((500, 40, 100, 1000, "Beta(9; 1)"), 25, "Exhaustive search"))
def optimal_n(
    lot_size: LotSize,
    test_cost: TestCost,
    item_value: ItemValue,
    failure_cost: FailureCost,
    prior: Prior = UNIFORM,
) -> int:
    """The sample size that pays best: the smallest one with the highest TEST_VALUE."""
    return worth.Stakes(lot_size, test_cost, item_value, failure_cost, prior).best_size()


@formula(Example((1,), 0.2786524795555183, "Closed form: 1 - 1/(2 ln 2)"))
def test_info(tested: Tested, prior: Prior = UNIFORM) -> float:
    """How much this many tests are expected to tell about the reliability, in bits."""
    return worth.information(tested, prior)


@formula(Example((50, 0.95, 0.8, 2, 100, 1.3, 200), 7820, "Closed form: 54 x 130 + 4 x 200"))
def redundancy_cost(
    lot_size: Annotated[int, One(values.positive_count, "Items to deliver.")],
    reliability: Reliability,
    confidence: Confidence,
    channels: Annotated[int, One(values.positive_count, "Parallel channels; one is enough.")],
    item_cost: Annotated[float, One(values.amount, "The cost of an item with one channel.")],
    cost_factor: Annotated[float, One(values.positive, "How many times that this design costs.")],
    system_test_cost: TestCost,
    channel_test_cost: Annotated[float, One(values.amount, "The cost of one channel test.")] = 0.0,
    channel_tests: Annotated[int, One(values.count, "Channels tested alone, all passing.")] = 0,
) -> float:
    """The supplier's cost of a lot built with parallel channels, with the tests that prove it.

    At least one whole system is tested. The assumptions are those of STRUCTURE_N.
    """
    if channels > limits.UNITS:
        raise InputError(
            f"channels is {channels:,}, above the limit. Use {limits.UNITS:,} or less."
        )
    systems = choices.systems_to_test(reliability, confidence, channels, channel_tests)
    testing = channel_test_cost * channel_tests + system_test_cost * systems
    return (lot_size + systems) * item_cost * cost_factor + testing


@formula(
    Example(
        ([["Reliability", "Cost"], [0.95, 100], [0.99, 125], [0.999, 260]], 1000),
        0.99,
        "Exact fractions",
    )
)
def optimal_p(
    options: Annotated[
        list[tuple[float, float]],
        Range(designs.priced_options, "A table with the headers Reliability and Cost."),
    ],
    failure_cost: FailureCost,
) -> float:
    """The reliability to aim for: the option with the least cost for each item that works.

    That cost is (Cost + failure_cost x (1 - Reliability)) / Reliability. A tie goes to the more
    reliable option.
    """
    return choices.cheapest_target(options, failure_cost)


@formula(
    Example(
        ([["Option", "Reliability", "Cost"], ["A", 0.9, 10], ["B", 0.99, 30]], [[3, -1]]),
        0.75,
        "Closed form: 3/4",
        at=(3, 2),
    )
)
def design_rank(
    options: Annotated[
        designs.Options,
        Range(designs.scored_options, "A table with headers: Option, then a column a criterion."),
    ],
    weights: Annotated[
        Grid, Range(whole_range, "A weight for each criterion, negative where lower is better.")
    ],
) -> Rows:
    """Ranks designs on several criteria: a table of Option, Score and Rank.

    Each criterion is scaled from 0 for the worst option to 1 for the best, and the score is their
    weighted mean. Adding an option can therefore change the order of the others.
    """
    scores = choices.scores(list(options.criteria.values()), designs.weights_for(options, weights))
    rows = zip(options.names, scores, choices.ranks(scores))
    return [["Option", "Score", "Rank"], *map(list, rows)]
