"""A product of blocks: its bound, its functions, and the whole-product tests still needed."""

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.calls import Call, all_of, filled, warns_of_prior
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.templates import shared_parts as parts
from xlrel.workbooks.templates.shared_parts import CONFIDENCE, RELIABILITY, REQUIREMENT

_MOST_BLOCKS, _MOST_FUNCTIONS = 20, 8
_WHOLE = ("Systems_tested", "Systems_failed")
_BLOCKS = (
    ("Crash sensor", None, None, None, 120, 0, None, 0.99),
    ("Control unit", None, None, None, 200, 1, None, 0.99),
    ("Igniter", None, 2, 2, 150, 0, None, 0.99),
    ("Gas generator", None, None, None, 45, 0, None, 0.97),
)
_FUNCTIONS = (
    ("Does not fire by itself", 0.99, 0.95, 10, 0, 40),
    ("Fires on the signal", 0.95, 0.9, 45, 0),
    ("Fills in time", 0.9, 0.9, 30, 1),
)


def _inputs(page: Form) -> str:
    """Returns the condition that there is enough to calculate with."""
    parts.requirement(page, 0.92, 0.9)
    note = "Only these tests can reveal assembly faults."
    page.field("Whole products tested", _WHOLE[0], look.COUNT, 6, note, 0)
    page.field("Of which failed", _WHOLE[1], look.COUNT, 0, "Type 0 if none did.")
    page.heading("Blocks and their own tests")
    page.text(
        "Every block must work, unless it has a backup. Give blocks that back each other up one "
        "Group name, and say how many are Needed (blank: 1). Copies are identical units in one "
        "product; if all must work, set Needed to match. Prior and Required are optional.",
        look.NOTE,
    )
    columns = [
        *(Column("Block", look.NAME), Column("Group", look.NAME), Column("Needed")),
        *(Column("Copies"), Column("Tested"), Column("Failures"), Column("Prior", look.WORDS)),
        Column("Required", look.PROBABILITY),
    ]
    blocks = page.inputs("Block_table", columns, _MOST_BLOCKS, _BLOCKS)
    page.book.name("Block_requirements", blocks.body.column(7))
    # A blank count of failures must not pass for 0.
    counted = f"OR({_WHOLE[0]}=0,{filled(_WHOLE[1])})"
    page.book.name("Systems_counted", page.template.working(counted))
    return all_of(filled(*REQUIREMENT), f"COUNTA({blocks.body})>0", "Systems_counted")


def _bound(page: Form, ready: str) -> None:
    book, given = page.template, ["Block_table", CONFIDENCE, *_WHOLE]
    verdict = f'IF(AND(Bayesian_bound>={RELIABILITY},System_warning=""),"ACCEPT","NOT PROVEN")'
    page.colour_verdicts(
        page.verdict(f'IF(ISNUMBER(Bayesian_bound),{verdict},"")', "System_verdict")
    )
    page.result(
        "Bayesian lower bound",
        "Bayesian_bound",
        look.BOUND,
        Call("SYSTEM_PH", given, ready),
        "The verdict rests on this. It assumes that the blocks fail independently.",
    )
    classical = Call("SYSTEM_PH", [*given, '"classical"'])
    page.result(
        "Classical lower bound",
        "Classical_bound",
        look.BOUND,
        f'IF(ISNUMBER(Bayesian_bound),IFERROR({classical},""),"")',
        "Uses no priors. Blank when any block has a backup, as it then does not apply.",
    )
    warning = warns_of_prior(*_WHOLE, "PRIOR_SYSTEM(Block_table)")
    contradiction = (
        "WARNING: whole products fail more than their blocks explain. Do not rely on this."
    )
    said = page.message(
        f'IF(Systems_counted,IF({warning}="","","{contradiction}"),'
        '"Type how many of the whole products failed.")',
        lines=1,
    )
    book.name("System_warning", said)
    found = page.outputs(
        Call("SYSTEM_BLOCKS", ["Block_table", CONFIDENCE], ready),
        [
            *(Column("Block", look.WORDS), Column("Estimate", look.BOUND)),
            *(Column("Gain if perfect", look.RISK, 2), Column("Gain from a pass", look.FINE, 2)),
            Column("Note", look.WORDS, 2),
        ],
        _MOST_BLOCKS,
        note="How much the system would gain if a block never failed, and how much its bound "
        "would gain from one more passed test of that block.",
    )
    series = [Series("Gain", found["Block"], book.plotted(found["Gain if perfect"]))]
    page.chart(Chart("column", "What limits the system", Axis(), Axis("Gain", "0.0%"), series, 17))


def _functions(page: Form) -> None:
    page.text(
        "List what the product must do, most critical first. Cycles is how often each tested item "
        "was operated; Failures counts failed cycles.",
        look.NOTE,
    )
    columns = [
        *(Column("Function", look.NAME), Column("Required", look.PROBABILITY)),
        *(Column("Confidence", look.PROBABILITY), Column("Tested"), Column("Failures")),
        *(Column("Cycles"), Column("Prior", look.WORDS)),
    ]
    table = page.inputs("Function_table", columns, _MOST_FUNCTIONS, _FUNCTIONS)
    ready = all_of(f"COUNTA({table.body})>0", "Systems_counted")
    page.outputs(
        Call("FUNCTIONS_CHECK", ["Function_table", *_WHOLE], ready),
        [
            *(Column("Function", look.WORDS), Column("Trials"), Column("Lower bound", look.BOUND)),
            *(Column("Verdict", look.VERDICT), Column("Tests needed")),
            Column("Note", look.WORDS, 2),
        ],
        _MOST_FUNCTIONS + 1,
        lines=3,
        note="The last row takes all functions together, with the whole-product tests.",
    )


def _plans(page: Form, ready: str) -> None:
    page.field(
        "Identical channels",
        "Channel_count",
        look.COUNT,
        None,
        "If the whole product is duplicated.",
    )
    page.field("Channels that must work", "Channels_needed", look.COUNT, None, "Blank means 1.")
    page.field("Cycles for each item", "Item_cycles", look.COUNT, 3, "If it can be operated again.")
    page.field(
        "Lives that one test stands for", "Test_lives", look.AMOUNT, 2, "If longer or harsher."
    )
    page.field("Weibull shape", "Weibull_shape", look.AMOUNT, None, "Only if known. Blank means 1.")
    page.heading("Whole products to test, with none failing, and what each plan assumes")
    stated = filled(*REQUIREMENT)
    cycled = 'IF(ISNUMBER(Plan_standard),IF(Item_cycles>=1,-INT(-Plan_standard/Item_cycles),""),"")'
    plans: dict[str, tuple[str, Call | str, str]] = {
        "No block results": (
            "standard",
            Call("NCRIT", REQUIREMENT, stated),
            "Random samples only.",
        ),
        "With the block results": (
            "blocks",
            Call("SYSTEM_N", ["Block_table", *REQUIREMENT], ready),
            "Blocks fail independently, and assembly adds no faults. The model cannot see such "
            "faults, so test some whole products even if this is 0.",
        ),
        "Blocks against their Required": (
            "required",
            Call(
                "COMPLEX_N",
                ["Block_table", RELIABILITY, f"1-{CONFIDENCE}"],
                all_of(ready, "COUNTA(Block_requirements)>0"),
            ),
            "A product whose blocks all meet their Required is sound, with no assembly faults. "
            "This too may be 0.",
        ),
        "Every channel watched": (
            "channels",
            Call(
                "STRUCTURE_N",
                [*REQUIREMENT, "Channel_count", "Channels_needed"],
                filled(*REQUIREMENT, "Channel_count"),
            ),
            "The channels are identical and independent, each is observed, and none fails.",
        ),
        "Repeated cycles": (
            "cycles",
            cycled,
            "Every cycle is an independent trial. Not so if an item is simply made good or bad.",
        ),
        "Longer or harsher tests": (
            "longer",
            Call(
                "EXTENDED_N",
                [*REQUIREMENT, "Test_lives", "Weibull_shape"],
                filled(*REQUIREMENT, "Test_lives"),
            ),
            "Failures come with time or load, in the same way as in use, and the shape is known.",
        ),
    }
    cells = [
        page.result(label, f"Plan_{name}", look.COUNT, formula, assumption)
        for label, (name, formula, assumption) in plans.items()
    ]
    sizes = cells[0].to(cells[-1])
    series = [Series("Tests", sizes.column(-1), page.template.plotted(sizes))]
    page.chart(Chart("bar", "Whole products to test", Axis(), Axis(least=0), series))


def build(example: bool) -> Template:
    book = Template("System of blocks", example)
    ready = _inputs(Form(book, "Blocks", "Your product", (30, 14, 10, 10, 10, 10, 20, 11)))
    _bound(Form(book, "Bound", "What the tests prove", (28, 14, 8, 8, 9, 9, 20, 22)), ready)
    _functions(Form(book, "Functions", "Function by function", (28, 11, 12, 12, 10, 12, 36)))
    _plans(Form(book, "Shorter plans", "Shorter test plans"), ready)
    return book
