"""A prior as readable text, and back without loss."""

import re

from xlrel.cells.values import BadValue, Cell, label, show
from xlrel.errors import InputError
from xlrel.stats.beta import JEFFREYS, UNIFORM, Beta

_NAMED = {"uniform": UNIFORM, "jeffreys": JEFFREYS}
_FORM = re.compile(r"(?:beta ?\((.+?)\)|(uniform|jeffreys))(?: ?on ?\[(.+)\])?")


def _pair(text: str) -> tuple[float, float]:
    first, second = text.split(";" if ";" in text else ",")
    return _number(first), _number(second)


def _number(text: str) -> float:
    text = text.strip().replace(",", ".")
    return float(text[:-1] + "e-2") if text.endswith("%") else float(text)


def read_prior(cell: Cell, mark: str | None = None) -> Beta:
    if cell in ("uniform", "jeffreys"):
        return _NAMED[cell]
    found = _FORM.fullmatch(label(cell)[:200].lower())
    try:
        if found:
            named = _NAMED.get(found[2])
            a, b = (named.a, named.b) if named else _pair(found[1])
            return Beta(a, b, *(_pair(found[3]) if found[3] else ()))
    except InputError as error:
        raise BadValue(f"is {show(cell)}: {error}") from None
    except ValueError:
        pass
    raise BadValue(
        f"is {show(cell)}, which is not a prior. "
        "Type uniform, jeffreys or Beta(20; 1), or use a PRIOR_ formula."
    )


def prior_text(prior: Beta) -> str:
    a, b, low, high = (
        repr(float(value)).removesuffix(".0") for value in (prior.a, prior.b, prior.low, prior.high)
    )
    return f"Beta({a}; {b})" + (f" on [{low}; {high}]" if prior.is_cut else "")
