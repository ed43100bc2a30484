"""The true consumer's risk of every path that can say ACCEPT or shorten a plan.

Prints the table of docs/risk.md, and fails if a path exceeds its stated risk while its assumption
holds. Name topics, such as `lots pooling`, to run only those.
"""

import importlib
import math
import sys

from benchmarks.risks import Risk

TOPICS = ("lots", "pooling", "release", "measured", "margins", "plans", "systems", "storage")


def exceeds(risk: Risk) -> bool:
    """A simulated figure is allowed three standard errors."""
    noise = 3 * math.sqrt(risk.stated * (1 - risk.stated) / risk.runs) if risk.runs else 1e-9
    return risk.holds and risk.true > risk.stated + noise


def line(risk: Risk) -> str:
    true = f"{risk.true:.1%}" + (f" ({risk.runs:,} runs)" if risk.runs else "")
    items = "" if risk.items is None else f"{risk.items:,.0f}"
    assumption = "holds" if risk.holds else "fails"
    return f"| {risk.path} | {risk.case} | {assumption} | {risk.stated:.0%} | {true} | {items} |"


def main(*topics: str) -> int:
    print("| Path | Case | Assumption | Stated risk | True risk | Items |")
    print("|---|---|---|---|---|---|")
    over = []
    for topic in topics or TOPICS:
        for risk in importlib.import_module(f"benchmarks.risks.{topic}").rows():
            print(line(risk), flush=True)
            if exceeds(risk):
                over.append(risk)
    for risk in over:
        print(f"Over its stated risk: {risk.path}, {risk.case}", file=sys.stderr)
    return 1 if over else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
