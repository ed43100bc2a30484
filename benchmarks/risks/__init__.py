"""How often each path accepts a lot that just misses. A topic is a module with `rows()`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Risk:
    """One line of the risk table.

    `holds` says whether the path's printed assumption is true in this case; only then must `true`
    stay within `stated`. `items` is the mean number tested. `runs` is 0 for an exact figure, and
    otherwise the number of seeded simulations behind it.
    """

    path: str
    case: str
    holds: bool
    stated: float
    true: float
    items: float | None
    runs: int = 0
