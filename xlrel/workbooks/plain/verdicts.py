"""Each lot's Classical verdict and its words, as `xlrel.register.lots` gives them, in formulas."""

from dataclasses import dataclass

from xlrel import limits
from xlrel.register.lots import NO_VERDICT, WITHHELD
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.plain import mathematics
from xlrel.workbooks.plain.book import PlainBook, Step
from xlrel.workbooks.plain.phrasing import (
    NOTHING,
    counted,
    first_of,
    percent,
    rounded_down,
    rounded_up,
    sentence,
    whole,
)
from xlrel.workbooks.plain.reading import Reading
from xlrel.workbooks.plain.typed import UPGRADE

MOST_FAILURES = 10  # for which the ACCEPT_AT figure is worked out
TOP_UP_WARNING = "Topping up after failures raises the real risk."
_SMALL_LOT = 20  # a lot is small when the tests took more than one item in this many


@dataclass(frozen=True)
class Verdicts:
    """`shown` has the columns of Results by their titles."""

    verdict: Step
    warnings: Step
    shown: dict[str, Step]


class _Judged:
    """The figures behind the verdicts. They are 0 in a row without a sound lot."""

    def __init__(self, book: PlainBook, reading: Reading) -> None:
        self.reading, lots = reading, reading.lots
        tested, failures = reading.tested, reading.failures
        self.question = (tested, failures, reading.required, reading.confidence)
        self.sound = lots.in_use("sound", f'IF({reading.fault}="",1,0)')
        cases = [
            (mathematics.demonstrates(*self.question), quoted(ACCEPT)),
            (mathematics.refutes(*self.question), quoted(REJECT)),
        ]
        self.found = self.step("tests say", f"IFERROR({first_of(cases, quoted(TEST_MORE))},0)")
        exact = self.step(
            "exact lower bound", mathematics.lower_bound(tested, failures, reading.confidence)
        )
        met = f"IF({self.says(ACCEPT)},{reading.required},0)"  # rounding must not seem to miss it
        self.lower = self.step("lower bound", f"MAX({rounded_down(exact)},{met})")
        self.upper = self.step(
            "upper bound", mathematics.upper_bound(tested, failures, reading.confidence)
        )
        self.enough = mathematics.smallest_size(
            book,
            "Enough tests",
            lots.step("too few tests", f"IF({self.says(TEST_MORE)},{tested},-1)"),
            self.step("surely enough", mathematics.surely_enough(*self.question[1:])),
            lambda size: mathematics.demonstrates(size, *self.question[1:]),
        )
        reachable = f"AND({self.enough}>0,{self.enough}<={limits.COUNT})"
        self.more = self.step("more tests", f"IF({reachable},{self.enough}-{tested},0)")
        self.accept_at = mathematics.accept_at(
            book,
            self.step("failures to allow for", f"IF({self.says(REJECT)},0,{failures})"),
            reading.required,
            reading.confidence,
            MOST_FAILURES,
        )
        taken = f"{tested}+{reading.voided or 0}"
        self.destroyed = self.step("destroyed", f"IF({reading.destructive},{taken},0)")
        size, used = lots["Size"], lots["Used"]
        self.remaining = self.step(
            "remaining", f"IF(ISNUMBER({size}),{size}-N({used})-{self.destroyed},{NOTHING})"
        )

    def step(self, title: str, formula: str, otherwise: object = 0) -> Step:
        return self.reading.lots.step(title, f"IF({self.sound}=1,{formula},{otherwise})")

    def says(self, verdict: str) -> str:
        return f"{self.found}={quoted(verdict)}"


def judge(book: PlainBook, reading: Reading) -> Verdicts:
    judged, lots = _Judged(book, reading), reading.lots
    figures = f"{judged.lower}+{judged.upper}+{judged.more}+{judged.accept_at}"
    verdict = lots.in_use(
        "verdict",
        first_of(
            [
                (f"OR(ISNUMBER({judged.found}),ISERROR({figures}))", quoted(NO_VERDICT)),
                (f'AND({judged.says(ACCEPT)},{reading.stray}<>"")', quoted(WITHHELD)),
            ],
            judged.found,
        ),
        NOTHING,
    )

    def shown(title: str, formula: object, *without: str) -> Step:
        hidden = ",".join(f"{verdict}={quoted(word)}" for word in ("", NO_VERDICT, *without))
        return lots.step(f"{title} shown", f"IF(OR({hidden}),{NOTHING},{formula})")

    cautions = (each(judged) for each in (_voided, _copied, _top_up, _stock, _rest))
    warnings = shown("warnings", "&".join(cautions), WITHHELD)
    too_large = f"These figures are beyond this spreadsheet's functions. {UPGRADE}."
    doubt = sentence("A fault may hide a failure of this lot. {fault}", fault=reading.stray)
    meaning = first_of(
        [
            (f'{reading.fault}<>""', reading.fault),
            (f"{verdict}={quoted(NO_VERDICT)}", quoted(too_large)),
            (f"{verdict}={quoted(WITHHELD)}", doubt),
        ],
        f"{_sentence(judged)}&{warnings}",
    )
    more = f"IF(AND({judged.more}=0,{judged.says(TEST_MORE)}),{NOTHING},{judged.more})"
    return Verdicts(
        verdict,
        warnings,
        {
            "Lot": lots.name,
            "Verdict": verdict,
            "More tests": shown("more tests", more, REJECT, WITHHELD),
            "Lower bound": shown("lower bound", judged.lower, WITHHELD),
            "Upper bound": shown("upper bound", rounded_up(judged.upper), WITHHELD),
            "Required": shown("required", reading.required),
            "Confidence": shown("confidence", reading.confidence),
            "Tested": shown("tested", reading.tested),
            "Failures": shown("failures", reading.failures),
            "Remaining": shown("remaining", judged.remaining),
            "Meaning": lots.in_use("meaning", meaning, NOTHING),
        },
    )


def _if_fixed(tested: object) -> str:
    return sentence(
        "if {tests} {were} fixed beforehand",
        tests=counted(tested, "test"),
        were=f'IF({tested}=1,"was","were")',
    )


def _sentence(judged: _Judged) -> str:
    tested, failures, required, confidence = judged.question
    parts = {"sure": percent(confidence), "goal": percent(required), "least": percent(judged.lower)}
    proven = judged.step(
        "proven", sentence("With {sure} confidence, at least {least} of items work", **parts)
    )
    parts |= {
        "proven": str(proven),
        "most": percent(rounded_up(judged.upper)),
        "if_fixed": _if_fixed(tested),
        "if_all_fixed": _if_fixed(judged.enough),
        "more": whole(judged.more),
        "tests": f'IF({judged.more}=1,"test","tests")',
        "open_ended": whole(f"{judged.accept_at}-{tested}"),
    }
    parts["otherwise"] = (
        f"IF({judged.accept_at}>{tested},"
        f"{sentence('; otherwise it takes {open_ended} more', **parts)},{NOTHING})"
    )
    cases = [
        (
            judged.says(REJECT),
            "With {sure} confidence, at most {most} of items work; {goal} is required.",
        ),
        (
            f"AND({judged.says(ACCEPT)},{failures}>0)",
            "{proven}, which meets the required {goal}, {if_fixed}.",
        ),
        (judged.says(ACCEPT), "{proven}, which meets the required {goal}."),
        (f"{judged.more}=0", "{proven}. No number of further tests can show the required {goal}."),
        (
            f"{failures}>0",
            "{proven}, {if_fixed}. {more} more without a failure would show {goal} "
            "{if_all_fixed}{otherwise}.",
        ),
        (f"{tested}>0", "{proven}. {more} more {tests} without a failure would show {goal}."),
    ]
    untested = "No pass/fail tests yet. {more} {tests} without a failure would show {goal}."
    return first_of(
        [(condition, sentence(words, **parts)) for condition, words in cases],
        sentence(untested, **parts),
    )


def _voided(judged: _Judged) -> str:
    voided = judged.reading.voided or 0
    words = sentence(" Left out as void: {items}. Check the reason.", items=counted(voided, "item"))
    return f"IF({voided}>0,{words},{NOTHING})"


def _copied(judged: _Judged) -> str:
    copied = judged.reading.copied
    words = " {row} repeats an earlier row: pasted twice?"
    return f"IF({copied}>0,{sentence(words, row=judged.reading.tests.place(copied))},{NOTHING})"


def _top_up(judged: _Judged) -> str:
    """An ACCEPT is spared the warning if it has one row, or holds however the tests went on."""
    tested, failures, *_ = judged.question
    reading = judged.reading
    rows = f"COUNTIF({reading.owner.cells},{reading.lots.position})"
    cases = [
        (f"OR({failures}=0,{judged.says(REJECT)})", "FALSE"),
        (judged.says(TEST_MORE), f"{judged.more}>0"),
        (f"AND({judged.accept_at}>0,{tested}>={judged.accept_at})", "FALSE"),
    ]
    return f"IF({first_of(cases, f'{rows}>1')},{quoted(' ' + TOP_UP_WARNING)},{NOTHING})"


def _stock(judged: _Judged) -> str:
    reusable = f"MAX(0,{judged.reading.tested}-{judged.destroyed})"
    left = f"MAX(0,{judged.remaining}-{reusable})"
    return first_of(
        [
            (f"NOT(ISNUMBER({judged.remaining}))", NOTHING),
            (f"{judged.remaining}=0", quoted(" No items are left.")),
            (
                f"{judged.more}>{left}",
                sentence(" Too few items are left for that: {left}.", left=whole(left)),
            ),
            (
                f"AND({judged.more}={left},{reusable}=0)",
                quoted(" That would take every item that is left."),
            ),
        ]
    )


def _rest(judged: _Judged) -> str:
    """Passes use up good items, which leaves a small lot's bad ones among fewer others."""
    tested, failures, required, confidence = judged.question
    rest = judged.remaining
    small = f"AND(N({rest})>0,{judged.destroyed}*{_SMALL_LOT}>={tested}+N({rest}))"
    allowed = f"INT({rest}*{mathematics.complement(required)}*(1+1E-13))"
    proven = mathematics.rules_out(
        f"({tested}+{rest})", f"({failures}+{allowed}+1)", tested, failures, confidence
    )
    words = sentence(
        " Of the {rest} remaining items themselves, the tests prove less than {goal}.",
        rest=whole(rest),
        goal=percent(required),
    )
    cases = [
        (f"NOT(AND({judged.says(ACCEPT)},{small}))", NOTHING),
        (f"IFERROR({proven},FALSE)", NOTHING),
    ]
    return first_of(cases, words)
