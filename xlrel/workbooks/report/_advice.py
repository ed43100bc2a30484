"""How each product could be tested with fewer items, and what each way assumes."""

from collections import Counter
from collections.abc import Sequence

from xlrel.register._advice import Advice, Option, advise
from xlrel.register.assessment import Assessment
from xlrel.register.candidates import product_key
from xlrel.workbooks.kit import look
from xlrel.workbooks.report._lists import List

_MOST_PRODUCTS, _MOST_ON_A_PAGE = 10, 12
_COLUMNS = {
    "Test": (look.WORDS, 14),
    "Advice": (look.WORDS, 72),
    "Items a lot, each way": (look.WORDS, 48),
}


def _way(option: Option) -> str:
    said = f"{option.name}{' (now)' * option.is_current}: {option.items:,.0f}"
    if option.objection:
        return f"{said}, but not advised. {option.objection}"
    saves = option.money is not None and option.money > 0
    return f"{said}, saves {option.money:,.0f} a year." if saves else f"{said}."


def _line(advice: Advice) -> list[str]:
    return [
        ", ".join(filter(None, (advice.product, advice.test))),
        f"{advice.sentence} {advice.basis}\n{advice.to_type}".strip(),
        " ".join(map(_way, advice.options)),
    ]


def _assumptions(advised: Sequence[Advice]) -> List:
    """The present ways are left out, since they stand under the methods."""
    others = (option for advice in advised for option in advice.options if not option.is_current)
    ways = dict.fromkeys((option.name, option.assumes) for option in others)
    columns = {"Way": (look.WORDS, 30), "It assumes": (look.WORDS, 104)}
    return List("What the other ways of the advice assume", "Ways", columns, list(ways))


def lists(assessment: Assessment) -> tuple[List, List]:
    """Working it out is slow, so a large register gets it for the products that cost most."""
    destroyed: Counter[str] = Counter()
    for result in assessment.lots:
        destroyed[product_key(result.lot.product)] += 0 if result.members else result.destroyed
    note = "From each product's own past lots. It changes no plan, and judges no lot again."
    if len(destroyed) <= _MOST_PRODUCTS:
        found = assessment._advice
    else:
        chosen = dict(destroyed.most_common(_MOST_PRODUCTS))
        lots = [each for each in assessment.lots if product_key(each.lot.product) in chosen]
        plans = [row for row in assessment.plans if product_key(row.product) in chosen]
        found = advise(lots, plans, assessment.settings, assessment.on)
        note += (
            f" It covers the {len(chosen)} of {len(destroyed):,} products that destroy the most "
            "items; xlrel assess --json has the others too."
        )
    advised = sorted((a for a in found if a.options), key=lambda a: -a.best.saved if a.best else 0)
    rows = list(map(_line, advised))
    advice = List("Advice: fewer items", "Advice", _COLUMNS, rows, note, most=_MOST_ON_A_PAGE)
    return advice, _assumptions(advised)
