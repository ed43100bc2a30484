"""One line of what `xlrel doctor` reports."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """A check has passed when it has no remedy."""

    finding: str
    remedy: str = ""


def check(passed: object, good: str, bad: str, remedy: str) -> Check:
    return Check(good) if passed else Check(bad, remedy)


REINSTALL = "Run xlrel install again."
