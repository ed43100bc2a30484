"""What the plain register refuses: whatever xlrel does, and whatever it would have to interpret."""

from itertools import chain

from xlrel.register.model import CLASSICAL, FORMAT_VERSION, METHODS
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calls import quoted
from xlrel.workbooks.plain import rules
from xlrel.workbooks.plain.book import Step
from xlrel.workbooks.plain.phrasing import (
    Case,
    first_of,
    is_blank,
    is_given,
    is_word,
    number_or,
)
from xlrel.workbooks.plain.rules import Fault
from xlrel.workbooks.plain.typed import UPGRADE, Typed

_NO_REASON = ("-", "–", "0", "no", "none", "n/a", "na", "false")


def test_faults(
    lots: Typed, tests: Typed, owner: Step, failed: Step, same_serial: Step
) -> list[Fault]:
    result, tested, failures, value = (
        tests[title] for title in ("Result", "Tested", "Failures", "Value")
    )
    lower, upper = (lots.cell(f"{side} limit", owner) for side in ("Lower", "Upper"))
    outside = f"OR({value}<{number_or(lower, value)},{value}>{number_or(upper, value)})"
    contradicts = first_of(
        [
            (f"{failed}=0", is_word(result, "Fail")),
            (is_word(result, "Pass"), f"{failed}>=MAX(1,N({tested}))"),  # a plan may allow some
            (is_word(result, "Fail"), f"AND({is_blank(tested)},{failed}>1)"),
        ],
        "FALSE",
    )
    void = tests["Void because"]
    no_reason = Fault(
        f"IF({is_blank(void)},FALSE,OR({','.join(is_word(void, word) for word in _NO_REASON)}))",
        "Void because gives no reason. Type why the row does not count, or clear the cell.",
    )
    # AND and OR would read every cell in every row. IF stops at the first that clears it.
    of_results = [
        rules.unknown_word("Result", result, "Pass", "Fail"),
        Fault(
            f"IF({is_given(tested)},{is_blank(failures)},FALSE)",
            "Failures is blank beside Tested. Type 0 if none failed.",
        ),
        Fault(
            f"IF({is_blank(result)},{is_blank(tested)},FALSE)",
            "the row has no result. Type Pass or Fail, or Tested and Failures. To judge by Value "
            "or Hours alone, the add-in is needed.",
        ),
        Fault(contradicts, "Result contradicts Failures. Correct one, or clear Result."),
        Fault(
            f"IF(ISNUMBER({tested}),{failed}>{tested},FALSE)",
            "Failures is more than Tested. Correct one of the two.",
        ),
    ]
    in_its_lot = [
        Fault(
            f"IF(AND(ISNUMBER({value}),{failed}=0),{outside},FALSE)",
            "Value is outside the lot's limits, but the row shows no failure. Correct one.",
        ),
        Fault(
            f"{same_serial}>0",
            "this Serial is on an earlier row of the lot. Keep one row for each item.",
        ),
    ]

    def unless_void(faults: list[Fault]) -> list[Fault]:
        return [Fault(f"IF({f.condition},{is_blank(void)},FALSE)", f.message) for f in faults]

    return [
        Fault(f'{tests.name}=""', "the row has no Lot. Type one, or clear the row."),
        Fault(f"{owner}=0", "this lot is not in Lots. Add it there, or correct the name."),
        tests._apart("faulty cell", [*tests.number_faults(), no_reason]),
        tests._apart("faulty result", unless_void(of_results)),
        *unless_void(in_its_lot),
    ]


def method_faults(lots: Typed, default: str) -> list[Fault]:
    method = f"IF({is_blank(lots['Method'])},{default},{lots['Method']})"
    return [
        rules.unknown_word("Method", lots["Method"], *METHODS),
        Fault(
            is_given(lots["Prior"]),
            f"the add-in is needed for a Prior. {UPGRADE}, or clear the Prior.",
        ),
        Fault(
            f"NOT(OR({is_blank(method)},{is_word(method, CLASSICAL)}))",
            f"the add-in is needed for this lot's Method: only {CLASSICAL} works here. {UPGRADE}.",
        ),
    ]


def requirement_faults(lots: Typed, required: Step, confidence: Step) -> list[Fault]:
    good, lower, upper = (lots[t] for t in ("Good reliability", "Lower limit", "Upper limit"))
    return [
        Fault(f"{required}=0", "Required is blank. Fill it in here, or in Settings."),
        Fault(f"{confidence}=0", "Confidence is blank. Fill it in here, or in Settings."),
        Fault(
            f"{number_or(good, 1)}<={required}",
            "Good reliability is not above Required. Raise it, or clear it.",
        ),
        Fault(
            f"AND(ISNUMBER({lower}),ISNUMBER({upper}),N({lower})>=N({upper}))",
            "Lower limit is not below Upper limit. Correct one of the two.",
        ),
    ]


def size_faults(lots: Typed, tested: str, destructive: Area) -> list[Fault]:
    size, used = lots["Size"], f"N({lots['Used']})"
    return [
        Fault(
            f"AND(ISNUMBER({size}),{used}>N({size}))",
            "Used is more than Size. Correct one of the two.",
        ),
        Fault(
            f"AND(ISNUMBER({size}),{tested}>N({size})-IF({destructive},{used},0))",
            "more items were tested than the lot holds. Correct Size, Used or its tests.",
        ),
    ]


def settings_faults(default: dict[str, str], version: str) -> list[Case]:
    numbers = (label for label in default if label in rules.BY_LABEL)
    destroy = "Tests destroy the item"
    faults = [
        *chain(*(rules.BY_LABEL[label].faults(label, default[label]) for label in numbers)),
        rules.unknown_word("Method", default["Method"], *METHODS),
        rules.unknown_word(destroy, default[destroy], "Yes", "No"),
        Fault(f"{version}<>{FORMAT_VERSION}", "its rows were moved or changed. Undo that."),
    ]
    return [(fault.condition, quoted(f"Settings: {fault.message}")) for fault in faults]
