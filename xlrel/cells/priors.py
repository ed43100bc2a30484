"""A prior as readable text, and back without loss."""

import re

from xlrel.cells.values import BadValue, Cell, label, show
from xlrel.errors import InputError
from xlrel.stats.bayes import earlier_prior
from xlrel.stats.beta import JEFFREYS, UNIFORM, Beta

_NAMED = {"uniform": UNIFORM, "jeffreys": JEFFREYS}
_FORM = re.compile(r"(?:beta ?\((.+?)\)|(uniform|jeffreys))(?: ?on ?\[(.+)\])?")
_COUNT = r"(?:(\d{1,3}(?:[, ]\d{3}){1,2}|\d{1,9})|no|none|zero)"
_JOIN = r"(?: ?[,;] ?| )(?:(?:and|with|of which) )?"
_TESTED, _FAILED = r" (?:items? )?(?:tested|tests?)", r" (?:failed|failures?|fails?)"
_WEIGHT = r"(?: ?[,;]? ?(?:at |with )?weight (?P<weight>[\d.,]+ ?%?))?\.?"
# Earlier results in words, each with what its first and second number count.
_IN_WORDS = [
    (re.compile(form + _WEIGHT), counts)
    for form, counts in (
        (f"{_COUNT}{_TESTED}{_JOIN}{_COUNT}{_FAILED}", ("tested", "failed")),
        (f"{_COUNT} (?:passed|passes){_JOIN}{_COUNT}{_FAILED}", ("passed", "failed")),
        (f"{_COUNT}{_TESTED}{_JOIN}{_COUNT} passed", ("tested", "passed")),
        (f"{_COUNT}{_FAILED} (?:in|of|out of) {_COUNT}(?:{_TESTED})?", ("failed", "tested")),
        (f"{_COUNT} (?:in|of|out of) {_COUNT} failed", ("failed", "tested")),
        (f"{_COUNT} (?:in|of|out of) {_COUNT} passed", ("passed", "tested")),
    )
]


def _pair(text: str) -> tuple[float, float]:
    first, second = text.split(";" if ";" in text else ",")
    return _number(first), _number(second)


def _number(text: str) -> float:
    text = text.strip().replace(",", ".")
    return float(text[:-1] + "e-2") if text.endswith("%") else float(text)


def _from_words(text: str) -> Beta | None:
    """The prior that PRIOR_TESTS makes of results such as "40 tested, 1 failed"."""
    for form, names in _IN_WORDS:
        if found := form.fullmatch(text):
            numbers = (int(re.sub(r"\D", "", figure or "0")) for figure in found.group(1, 2))
            counts = dict(zip(names, numbers))
            tested = counts["tested"] if "tested" in counts else sum(counts.values())
            failures = counts["failed"] if "failed" in counts else tested - counts["passed"]
            weight = _number(found["weight"] or "1")
            if not 0 <= failures <= tested:
                raise InputError("that is more results than tests. Correct one of the numbers.")
            if weight > 1:
                raise InputError("a weight is at most 1. Type one such as 0.5, or 50%.")
            return earlier_prior(tested, failures, weight)
    return None


def read_prior(cell: Cell, mark: str | None = None) -> Beta:
    if cell in ("uniform", "jeffreys"):
        return _NAMED[cell]
    text = label(cell)[:200].lower()
    found = _FORM.fullmatch(text)
    try:
        if found:
            named = _NAMED.get(found[2])
            a, b = (named.a, named.b) if named else _pair(found[1])
            return Beta(a, b, *(_pair(found[3]) if found[3] else ()))
        if earlier := _from_words(text):
            return earlier
    except InputError as error:
        raise BadValue(f"is {show(cell)}: {error}") from None
    except ValueError:
        pass
    raise BadValue(
        f"is {show(cell)}, which is not a prior. "
        'Type earlier results as "40 tested, 1 failed", or uniform, jeffreys or Beta(20; 1), or '
        "use a PRIOR_ formula."
    )


def prior_text(prior: Beta) -> str:
    a, b, low, high = (
        repr(float(value)).removesuffix(".0") for value in (prior.a, prior.b, prior.low, prior.high)
    )
    return f"Beta({a}; {b})" + (f" on [{low}; {high}]" if prior.is_cut else "")
