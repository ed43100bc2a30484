"""Pieces of formula text."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlrel.stats import bayes
from xlrel.workbooks.kit.areas import Area

PRIOR_WARNING = "WARNING: the prior is too hopeful for these results. Do not rely on it."
_UNANSWERED = "An input cell holds an error value, or the formulas are not live."


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def filled(*names: object) -> str:
    """The condition that none of these cells is empty."""
    return f"COUNTA({','.join(map(str, names))})>={len(names)}"


def all_of(*conditions: object) -> str:
    return f"AND({','.join(map(str, conditions))})"


def warns_of_prior(tested: object, failures: object, prior: object) -> str:
    check = f"IFERROR(PRIOR_CHECK({tested},{failures},{prior}),1)"
    return f'IF({check}<{bayes.PRIOR_WARNING},"{PRIOR_WARNING}","")'


@dataclass(frozen=True)
class Call:
    """One of our formulas, made only `when` a condition holds, and the reason if it is refused."""

    name: str
    arguments: Sequence[object]
    when: str = "TRUE"
    at: tuple[int, int] | None = None  # one cell of its table, counted from 1

    def __str__(self) -> str:
        call = f"{self.name}({self._listed})"
        return f"INDEX({call},{self.at[0]},{self.at[1]})" if self.at else call

    @property
    def _listed(self) -> str:
        return ",".join(map(str, self.arguments))

    @property
    def guarded(self) -> str:
        return str(self) if self.when == "TRUE" else f'IF({self.when},{self},"")'

    def reason(self, result: Area, otherwise: str = '""') -> str:
        why = f'IFERROR(WHY_ERROR("{self.name}",{self._listed}),"{_UNANSWERED}")'
        return f"IF(ISERROR({result}),{why},{otherwise})"
