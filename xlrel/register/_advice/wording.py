"""The advice in words."""

from typing import Any

from xlrel._schema import columns
from xlrel.phrases import counted, percent
from xlrel.register._advice.history import History, totals
from xlrel.register._advice.model import Option

_SHARES = ("Required", "Confidence", "Good reliability")


def name(method: str, good: float | None) -> str:
    return f"{method}, with a Good reliability of {percent(good)}" if good else method


def basis(past: History) -> str:
    tested, failures = totals(past.lots)
    words = f"From the last {counted(len(past.lots), 'lot')}: {failures:,} failed of {tested:,}."
    if past.lots_a_year:
        words += f" At their pace, a year has about {counted(round(past.lots_a_year), 'lot')}."
    return words


def _items(option: Option) -> str:
    return f"{option.items:,.0f}"


def headline(best: Option, now: Option) -> str:
    if best.saved < 1:
        return f"{best.name} would be the sounder method. The report says why."
    return f"{best.name} would take about {_items(best)} items a lot in place of {_items(now)}."


def change(best: Option, now: Option, why: str, caveat: str, yearly: float | None) -> str:
    words = [why, best.does, f"That takes about {_items(best)} items a lot"]
    words[-1] += "." if _items(best) == _items(now) else f" in place of {_items(now)}."
    if best.saved >= 1 and best.money:
        words.append(f"It saves about {best.money:,.0f} a year.")
    elif best.saved >= 1 and yearly:
        words.append(f"It saves about {rough(best.saved * yearly):,.0f} items a year.")
    if abs(best.accepted - now.accepted) >= 0.01:
        passing = (f"{100 * option.accepted:.0f}" for option in (best, now))
        words.append("About {} in 100 of your lots would pass, against {} today.".format(*passing))
    return " ".join(filter(None, [*words, caveat]))


def keep(now: Option, unsure: Option | None) -> str:
    """`unsure` is a way that saves on the lots so far, but might not if they were just lucky."""
    words = f"Keep testing as you do, at about {_items(now)} items a lot."
    if unsure is None:
        return f"{words} Your history supports no way that is clearly cheaper."
    return (
        f"{words} {unsure.name} would take about {_items(unsure)}, but you have too few lots to be "
        "sure of that saving."
    )


def rough(amount: float) -> float:
    """To two digits, since a forecast has no more."""
    return float(f"{amount:.2g}")


def _typed(column: str, cell: Any) -> str:
    if column in _SHARES:
        return percent(cell)
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def to_type(sheet: str, cells: dict[str, Any], has_plan: bool) -> str:
    typed = "; ".join(f"{column}: {_typed(column, cell)}" for column, cell in cells.items())
    if sheet == columns.LOTS:
        return f"On Lots, type this for each new lot. {typed}."
    if has_plan:
        return f"On Plans, keep the old row and add this one. {typed}."
    return f"On Plans, give each test a row as it is today, and then add this one. {typed}."


def loses(accepted: float) -> str:
    return f"It would leave about {100 * (1 - accepted):.0f} in 100 of your lots unaccepted."
