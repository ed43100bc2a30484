"""What the advice says."""

from dataclasses import dataclass, field
from typing import Any

from xlrel.register._release.terms import PlanRow


@dataclass(frozen=True)
class Option:
    """One way to test. `items` is its mean for a lot, and `accepted` the share of lots that pass.

    `saved` is in items a lot against the present way, and is negative for a dearer one. `money` is
    a year's saving, if the cost of a test and the lots' dates are known. `objection` says why the
    history does not support it, and it then has no saving. `cells` is what to type, by column.
    """

    name: str
    does: str
    items: float
    accepted: float
    assumes: str
    saved: float = 0.0
    money: float | None = None
    objection: str = ""
    is_current: bool = False
    cells: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Advice:
    """For one test of one product. `row` is its current row of Plans, if it has one.

    `headline` is one short line, and `sentence` says the same in full. `best` is the option to
    change to, and None when the plan should stay. Its cells go on the sheet `sheet`, as `to_type`
    says in words. `basis` tells what history was used. `options` starts with the present way.
    """

    product: str
    test: str
    row: PlanRow | None
    headline: str
    sentence: str
    basis: str = ""
    best: Option | None = None
    sheet: str = ""
    to_type: str = ""
    options: list[Option] = field(default_factory=list)
    lots_a_year: float | None = None

    def as_json(self) -> dict[str, Any]:
        return {
            "product": self.product,
            "test": self.test,
            "advice": self.sentence,
            "basis": self.basis,
            "recommended": self.best.name if self.best else None,
            "sheet": self.sheet or None,
            "lots_a_year": self.lots_a_year,
            "options": [
                {
                    "name": option.name,
                    "current": option.is_current,
                    "items": round(option.items, 1),
                    "accepted": round(option.accepted, 3),
                    "money_a_year": option.money,
                    "assumes": option.assumes,
                    "objection": option.objection or None,
                    "cells": {name: _plain(cell) for name, cell in option.cells.items()},
                }
                for option in self.options
            ],
        }


def _plain(cell: Any) -> Any:
    return cell if isinstance(cell, (str, int, float)) else str(cell)
