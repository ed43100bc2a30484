"""The statistics of `xlrel.stats` that the plain register needs, as formula text.

Each argument is a cell or a bracketed expression. Functions that came after Excel 2007 carry the
prefix that the file format asks for; Excel does not show it.
"""

from collections.abc import Callable

from xlrel import limits
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.plain.book import PlainBook, Step
from xlrel.workbooks.plain.phrasing import first_of

# How far, relatively, a spreadsheet's probabilities may be from an exact tie.
BINOMIAL_BLUR, HYPERGEOMETRIC_BLUR = "1E-11", "1E-9"


def complement(probability: object) -> str:
    """1 - probability in decimal, so that 1 - 0.95 is 0.05."""
    return f"ROUND(1-{probability},15)"


def _within_risk(chance: str, confidence: object, blur: str) -> str:
    """Whether chance <= 1 - confidence, where an exact tie passes.

    A confidence of over ten decimals was calculated, not typed, and may just miss a tie. So it
    gets no benefit of the doubt.
    """
    side = f"IF(ROUND({confidence},10)={confidence},1,-1)"
    return f"{chance}<={complement(confidence)}*(1+{side}*{blur})"


def _binomial(tested: object, failures: object, required: object) -> str:
    return f"_xlfn.BINOM.DIST({failures},{tested},{complement(required)},TRUE)"


def demonstrates(tested: object, failures: object, required: object, confidence: object) -> str:
    """Whether P(at most `failures`), at the required reliability, is within the risk."""
    proven = _within_risk(_binomial(tested, failures, required), confidence, BINOMIAL_BLUR)
    return f"IF({failures}>={tested},FALSE,{proven})"


def refutes(tested: object, failures: object, required: object, confidence: object) -> str:
    """Whether the upper bound is below the requirement: P(fewer failures) > confidence."""
    fewer = _binomial(tested, f"{failures}-1", required)
    return f"IF({failures}=0,FALSE,{fewer}>{confidence}*(1+{BINOMIAL_BLUR}))"


def beta_quantile(share: object, a: object, b: object) -> str:
    return f"_xlfn.BETA.INV({share},{a},{b})"


def lower_bound(tested: object, failures: object, confidence: object) -> str:
    """Clopper-Pearson, one-sided."""
    bound = beta_quantile(f"1-{confidence}", f"{tested}-{failures}", f"{failures}+1")
    closed_form = f"(1-{confidence})^(1/{tested})"
    return first_of([(f"{failures}>={tested}", 0), (f"{failures}=0", closed_form)], bound)


def upper_bound(tested: object, failures: object, confidence: object) -> str:
    return f"IF({failures}=0,1,{beta_quantile(confidence, f'{tested}-{failures}+1', failures)})"


def rules_out(
    lot_size: object, defective: object, tested: object, failures: object, confidence: object
) -> str:
    """Whether P(at most `failures`), in a lot with so many defective, is within the risk.

    The certain and the impossible outcomes are settled first, since HYPGEOM.DIST refuses them.
    """
    chance = f"_xlfn.HYPGEOM.DIST({failures},{tested},{defective},{lot_size},TRUE)"
    return first_of(
        [
            (f"{failures}>=MIN({tested},{defective})", "FALSE"),
            (f"{failures}<{tested}+{defective}-{lot_size}", "TRUE"),
        ],
        _within_risk(chance, confidence, HYPERGEOMETRIC_BLUR),
    )


def surely_enough(failures: object, required: object, confidence: object) -> str:
    """A sample that demonstrates the reliability, in a lot of any size, by Chernoff's bound.

    P(at most f) <= exp(-(m - f)^2 / 2m) for a mean of m, and m = 2 (f - ln risk) brings that
    within the risk.
    """
    return f"2*({failures}-LN(1-{confidence}))/(1-{required})+1"


def smallest_size(
    book: PlainBook,
    title: str,
    too_few: Step,
    enough: Step,
    holds: Callable[[str], str],
    most: int = limits.COUNT,
) -> Step:
    """The first size above `too_few` for which a condition, true from `enough` on, holds.

    A bisection with one column for each binary digit. Rows where `too_few` is negative are passed
    over and give 0. A result above `most` means that none was found.
    """
    height, found = too_few.cells.height, too_few
    for digit in reversed(range(most.bit_length())):
        tried = f"({found}+{2**digit})"
        cases = [(f"OR({found}<0,{tried}>={enough})", found), (holds(tried), found)]
        found = book.step(f"{title}, digit {digit}", height, first_of(cases, tried))
    return book.step(title, height, f"{found}+1")


def accept_at(
    book: PlainBook, failures: Step, required: Step, confidence: Step, most_failures: int
) -> Step:
    """ACCEPT_AT for 1 to `most_failures` failures. It is 0 for others, and when no risk is left.

    The runs that have f failures at point f - 1 and are still undecided are all those with f
    failures, less those accepted at an earlier point j that then had f - j more.
    """
    failing, risk = complement(required), complement(confidence)

    def step(title: str, needed: str, formula: str) -> Step:
        return book.step(f"Accept at: {title}", failures.cells.height, f"IF({needed},{formula},0)")

    def exactly(count: int, tested: object) -> str:
        return f"IF({tested}<{count},0,_xlfn.BINOM.DIST({count},{tested},{failing},FALSE))"

    def passes_to_reach(ratio: str) -> str:
        return f"MAX(1,ROUNDUP((LN({ratio})+1E-12)/LN({required}),0))"

    in_range = f"AND({failures}>0,{failures}<={most_failures})"
    points = [step("0", in_range, passes_to_reach(risk))]
    spent = [step("spent by 0", in_range, f"{required}^{points[0]}")]
    open_ended = step(
        "failures", f"{spent[0]}<{risk}*(1-{BINOMIAL_BLUR})", f"IF({in_range},{failures},0)"
    )
    for count in range(1, most_failures + 1):
        needed, last = f"{open_ended}>={count}", points[-1]
        earlier = (f"-{spent[j]}*{exactly(count - j, f'{last}-{points[j]}')}" for j in range(count))
        chance = step(f"undecided with {count}", needed, exactly(count, last) + "".join(earlier))
        allowed = f"({risk}-{'-'.join(map(str, spent))})/{count + 1}"
        passes = f"IF({chance}>{allowed},{passes_to_reach(f'{allowed}/{chance}')},1)"
        points.append(step(str(count), needed, f"{last}+{passes}"))
        spent.append(
            step(f"spent by {count}", needed, f"{chance}*{required}^({points[-1]}-{last})")
        )
    return step(
        "its own", f"{open_ended}>0", f"CHOOSE({open_ended},{','.join(map(str, points[1:]))})"
    )


def beta_binomial(tested: object, failures: object, a: object, b: object) -> str:
    """The chance of exactly `failures`, when the reliability is Beta(a, b)."""
    passes = f"{tested}-{failures}"
    above = (f"{tested}+1", f"{a}+{passes}", f"{b}+{failures}", f"{a}+{b}")
    below = (f"{failures}+1", f"{passes}+1", f"{a}+{b}+{tested}", a, b)
    terms = [*(f"+GAMMALN({x})" for x in above), *(f"-GAMMALN({x})" for x in below)]
    return f"EXP({''.join(terms)[1:]})"


def two_sample_p_values(book: PlainBook, first: Step, second: Step, wanted: str) -> list[str]:
    """The two-sided p-values of Fisher's F, Student's and Welch's tests.

    F.TEST, T.TEST and DEVSQ are not used: an engine may add up raw squares for them, which loses
    readings such as 10000000.1. T.DIST would round Welch's degrees of freedom.
    """

    def cell(title: str, formula: str) -> Area:
        return book.working(title, f"IF({wanted},{formula},0)")

    def two_sided(t_squared: str, freedom: object) -> str:
        return f"_xlfn.BETA.DIST({freedom}/({freedom}+{t_squared}),{freedom}/2,0.5,TRUE)"

    def summary(values: Step) -> tuple[Area, Area, Area]:
        count, mean = (cell(f.title(), f"{f}({values.cells})") for f in ("COUNT", "AVERAGE"))
        square = f"IF(AND({wanted},ISNUMBER({values})),({values}-{mean})^2,0)"
        squares = book.step("Squared deviation", values.cells.height, square)
        return count, mean, cell("Variance", f"SUM({squares.cells})/MAX(1,{count}-1)")

    (n1, mean1, v1), (n2, mean2, v2) = summary(first), summary(second)
    gap = cell("Squared gap of the means", f"({mean1}-{mean2})^2")
    squares = [f"({n}-1)*{v}" for n, v in ((n1, v1), (n2, v2))]
    total = cell("Sum of squares", "+".join(squares))
    tails = (
        f"_xlfn.BETA.DIST({own}/{total},({a}-1)/2,({b}-1)/2,TRUE)"
        for own, a, b in ((squares[0], n1, n2), (squares[1], n2, n1))
    )
    pooled = cell("Student's freedom", f"{n1}+{n2}-2")
    error = cell("Welch's squared error", f"{v1}/{n1}+{v2}/{n2}")
    shares = "+".join(f"({v}/{n}/{error})^2/MAX(1,{n}-1)" for n, v in ((n1, v1), (n2, v2)))
    return [
        f"MIN(1,2*MIN({','.join(tails)}))",
        two_sided(f"{gap}/({total}/{pooled}*(1/{n1}+1/{n2}))", pooled),
        two_sided(f"{gap}/{error}", cell("Welch's freedom", f"1/({shares})")),
    ]
