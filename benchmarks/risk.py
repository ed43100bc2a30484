"""The true consumer's risk of every path that can say ACCEPT or shorten a plan.

Prints the two tables of docs/risk.md, and fails if a path exceeds its stated risk while its
assumption holds. Name topics, such as `lots pooling`, to run only those.
"""

import importlib
import math
import sys

from benchmarks.risks import Risk

TOPICS = ("lots", "pooling", "release", "measured", "margins", "plans", "systems", "storage")
FIRST = (  # what matters most to someone who keeps a register: each a path, and part of its case
    ("Sequential (ACCEPT_AT)", "Tested until decided"),
    ("Sequential (ACCEPT_AT)", "Not at random"),
    ("Classical", "Topped up after failures, to at most 100"),
    ("Void because", "Up to 1 "),
    ("Contract AQL 0.65", "Read as proof"),
    ("Measured sequential", "Normal, one limit; at 90%"),
    ("Measured sequential", "duds"),
    ("Regrouped, Sequential, floor 2", "the worst spread"),
    ("Run, floor 2", "however they are placed"),
    ("Run, floor 2", "read as proof of that lot"),
)


def exceeds(risk: Risk) -> bool:
    """A simulated figure is allowed three standard errors."""
    noise = 3 * math.sqrt(risk.stated * (1 - risk.stated) / risk.runs) if risk.runs else 1e-9
    return risk.holds and risk.true > risk.stated + noise


def line(risk: Risk) -> str:
    true = f"{risk.true:.1%}" + (f" ({risk.runs:,} runs)" if risk.runs else "")
    items = "" if risk.items is None else f"{risk.items:,.0f}"
    assumption = "holds" if risk.holds else "fails"
    return f"| {risk.path} | {risk.case} | {assumption} | {risk.stated:.0%} | {true} | {items} |"


def _place(risk: Risk) -> int | None:
    """Its place among the rows that come first, if it is one of them."""
    places = (
        at for at, (path, case) in enumerate(FIRST) if risk.path == path and case in risk.case
    )
    return next(places, None)


def main(*topics: str) -> int:
    modules = (importlib.import_module(f"benchmarks.risks.{topic}") for topic in topics or TOPICS)
    risks = [risk for module in modules for risk in module.rows()]
    first = sorted((r for r in risks if _place(r) is not None), key=lambda r: _place(r) or 0)
    for table in (first, [risk for risk in risks if risk not in first]):
        print("| Path | Case | Assumption | Stated risk | True risk | Items |")
        print("|---|---|---|---|---|---|", *map(line, table), "", sep="\n")
    over = list(filter(exceeds, risks))
    for risk in over:
        print(f"Over its stated risk: {risk.path}, {risk.case}", file=sys.stderr)
    return 1 if over else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
