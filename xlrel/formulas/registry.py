"""The one table of formulas. Hosts, help sheets, the reference and the self-test all read it."""

import importlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeVar

from xlrel.cells.values import Cell

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class One:
    """Marks an argument that takes one cell. Given a range, the formula repeats over it."""

    read: Callable[..., Any]
    help: str


@dataclass(frozen=True)
class Range:
    """Marks an argument that takes a range. `read` gets a `Grid` named after the argument."""

    read: Callable[..., Any]
    help: str


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    read: Callable[..., Any]
    is_range: bool
    optional: bool
    default: Any


@dataclass(frozen=True)
class Example:
    """A call whose result is known from outside this code.

    `at` is the row and column, counted from 1, of the cell to compare when the result is a table.
    """

    cells: tuple[Cell, ...]
    result: float | str
    source: str
    at: tuple[int, int] | None = None
    tolerance: float = 1e-9


@dataclass(frozen=True)
class Formula:
    """`over_arrays`, if given, does the same job on NumPy arrays, or returns None to decline."""

    function: Callable[..., Any]
    topic: str
    example: Example
    over_arrays: Callable[..., Any] | None = None

    @property
    def name(self) -> str:
        return self.function.__name__.upper()

    @cached_property
    def arguments(self) -> tuple[Argument, ...]:
        found = []
        for name, parameter in inspect.signature(self.function).parameters.items():
            mark = parameter.annotation.__metadata__[-1]
            optional = parameter.default is not parameter.empty
            default = parameter.default if optional else None
            is_range = isinstance(mark, Range)
            found.append(Argument(name, mark.help, mark.read, is_range, optional, default))
        return tuple(found)

    @property
    def paragraphs(self) -> list[str]:
        text = inspect.cleandoc(self.function.__doc__ or "")
        return [" ".join(paragraph.split()) for paragraph in text.split("\n\n")]

    @property
    def summary(self) -> str:
        return self.paragraphs[0]

    @property
    def details(self) -> str:
        return " ".join(self.paragraphs[1:])

    @property
    def usage(self) -> str:
        names = (f"[{a.name}]" if a.optional else a.name for a in self.arguments)
        return f"{self.name}({', '.join(names)})"


_MODULES = (  # in the order of the help
    "classical",
    "bayesian",
    "pooling",
    "register",
    "systems",
    "shortened",
    "plans",
    "measured",
    "_savings",
    "standard",
    "economics",
    "ageing",
    "guide",
    "support",
)
# The ten that most people need, each with the question that it answers. Every list leads with them.
_MOST_NEEDED = {
    "NCRIT": "How many items must I test?",
    "ACCEPT_AT": "How many, if I may test on?",
    "HYPERGEOM_N": "How many, from a small lot?",
    "CP_PH": "What have my tests proven?",
    "BAYES_PH": "What is proven, with a prior?",
    "NORMAL_PH": "What do my measurements prove?",
    "REGROUP_CHECK": "May I pool these lots?",
    "FISHER_F_TEST": "Do two spreads differ?",
    "STUDENT_TEST": "Do two means differ? (like spreads)",
    "WELCH_TEST": "Do two means differ? (any spreads)",
}
_LISTED: dict[str, Formula] = {}


def lookup(name: str) -> Formula | None:
    """Loads no more topics than it must, which keeps a process's first result quick."""
    for module in _MODULES:
        if name in _LISTED:
            break
        importlib.import_module(f"{__package__}.{module}")
    return _LISTED.get(name)


@cache
def formulas() -> dict[str, Formula]:
    modules = [importlib.import_module(f"{__package__}.{name}").__name__ for name in _MODULES]
    ordered = sorted(_LISTED.values(), key=lambda found: modules.index(found.function.__module__))
    return {formula.name: formula for formula in ordered}


def by_topic() -> dict[str, list[Formula]]:
    topics: dict[str, list[Formula]] = {}
    for formula in formulas().values():
        topics.setdefault(formula.topic, []).append(formula)
    return topics


@dataclass(frozen=True)
class Topic:
    """A decorator that lists a function as a formula and leaves the function plain.

    The formula takes the function's name in capitals. Its help is the docstring, whose first
    paragraph must fit Excel's 255 characters.
    """

    title: str

    def __call__(
        self, example: Example, over_arrays: Callable[..., Any] | None = None
    ) -> Callable[[F], F]:
        def register(function: F) -> F:
            formula = Formula(function, self.title, example, over_arrays)
            _LISTED[formula.name] = formula
            return function

        return register
