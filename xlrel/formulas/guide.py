"""The formula behind the planner's questions."""

from typing import Annotated

from xlrel.cells.answers import READERS, read_situation
from xlrel.cells.values import Rows
from xlrel.formulas.registry import Example, Range, Topic
from xlrel.stats.routes import Situation, routes

formula = Topic("Choosing a method")


@formula(
    Example(
        ([["Reliability", "Confidence", "Spare", "Other lots"], [0.9, 0.9, 10, 2]],),
        11,
        "Closed form: each lot must prove 80% alone, and 0.8^11 <= 0.1",
        at=(3, 2),
    )
)
def plan_routes(
    answers: Annotated[Situation, Range(read_situation, f"Headers: {', '.join(READERS)}.")],
) -> Rows:
    """The ways to prove a requirement with the items you can spare: a table of Route, Items needed,
    Instead of, Affordable, Cost saved, Assumption and Open next.

    Only Reliability, Confidence and Spare must be answered. The planner template asks the questions
    in plain words. A route is affordable only if it can accept within the items spared.
    """
    rows = []
    for route in routes(answers):
        figures: list[object] = [None] * 4
        if route.items is not None:
            before = route.instead_of or answers.standard
            saved = (
                None if answers.test_cost is None else answers.test_cost * (before - route.items)
            )
            figures = [route.items, before, "Yes" if route.items <= answers.spare else "No", saved]
        rows.append([route.name, *figures, route.assumption, route.template])
    titles = ["Route", "Items needed", "Instead of", "Affordable", "Cost saved", "Assumption"]
    return [[*titles, "Open next"], *rows]
