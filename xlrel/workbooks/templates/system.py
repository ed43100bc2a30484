"""A product of blocks: its bound, its functions, and the whole-product tests still needed."""

from collections.abc import Sequence

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, all_of, filled, quoted, warns_of_prior
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.templates import shared_parts as parts
from xlrel.workbooks.templates.shared_parts import CONFIDENCE, RELIABILITY, REQUIREMENT

_MOST_BLOCKS, _MOST_FUNCTIONS = 20, 8
_BAR = "#9DC3E6"
_WHOLE = ("Systems_tested", "Systems_failed")
_LATER, _FIXED = "afterwards", "beforehand"
_BLOCKS = (
    ("Gas generator", None, None, None, 50, 0, None, 0.97),
    ("Crash sensor", None, None, None, 120, 0, None, 0.995),
    ("Control unit", None, None, None, 200, 0, None, 0.99),
    ("Igniter", None, 2, 2, 150, 0, None, 0.995),
)
_FUNCTIONS = (
    ("Does not fire by itself", 0.99, 0.95, 10, 0, 40),
    ("Fires on the signal", 0.95, 0.9, 45, 0),
    ("Fills in time", 0.9, 0.9, 30, 1),
)


def _inputs(page: Form) -> str:
    """Returns the condition that there is enough to calculate with."""
    parts.requirement(page, 0.95, 0.9)
    note = "Only these tests can reveal assembly faults."
    page.field("Whole products tested", _WHOLE[0], look.COUNT, 6, note, 0)
    page.field("Of which failed", _WHOLE[1], look.COUNT, 0, "Type 0 if none did.")
    note = "Type beforehand only if it was fixed before any block test."
    chosen = look.choice(_LATER, _FIXED)
    page.field("Their number was chosen", "Systems_chosen", chosen, _LATER, note, _LATER)
    page.heading("Blocks and their own tests")
    page.text(
        "Every block must work, unless it has a backup. Give blocks that back each other up one "
        "Group name, and say how many are Needed (blank: 1). Copies are identical units in one "
        "product; if all must work, set Needed to match. Prior and Required are optional: with "
        "any Prior typed, the verdict rests on your priors.",
        look.NOTE,
    )
    columns = [
        *(Column("Block", look.NAME), Column("Group", look.NAME), Column("Needed")),
        *(Column("Copies"), Column("Tested"), Column("Failures"), Column("Prior", look.WORDS)),
        Column("Required", look.PROBABILITY),
    ]
    blocks = page.inputs("Block_table", columns, _MOST_BLOCKS, _BLOCKS)
    for name, column in {"names": 0, "tests": 4, "priors": 6, "requirements": 7}.items():
        page.book.name(f"Block_{name}", blocks.body.column(column))
    # A blank count of failures must not pass for 0.
    counted = f"OR({_WHOLE[0]}=0,{filled(_WHOLE[1])})"
    page.book.name("Systems_counted", page.template.working(counted))
    return all_of(filled(*REQUIREMENT), f"COUNTA({blocks.body})>0", "Systems_counted")


def _bars(page: Form, area: Area) -> None:
    """Bars inside the cells. A chart would keep an empty slot for every unused row."""
    rule = {"type": "data_bar", "bar_color": _BAR, "bar_solid": True, "min_type": "num"}
    page.worksheet.conditional_format(*area.corners, rule | {"min_value": 0})


def _first_of(cases: Sequence[tuple[str, str]], otherwise: str = "") -> str:
    """The formula for the words of the first case whose condition holds."""
    formula = quoted(otherwise)
    for condition, words in reversed(cases):
        formula = f"IF({condition},{quoted(words)},{formula})"
    return formula


def _choose_method(book: Template) -> None:
    """Names Priors_typed, Priors_fault (why they are set aside), System_method and Size_method."""
    typed = '(Block_priors<>"")*(Block_priors<>" ")'
    untested = '(Block_names<>"")*(Block_tests=0)'
    hopeful = 'IFERROR(SUMPRODUCT((LEFT(Block_notes,7)="WARNING")*1),0)>0'
    faults = [
        (hopeful, "a block's tests contradict its prior"),
        (f"SUMPRODUCT({untested}*(1-{typed}))>0", "a block has neither tests nor a prior"),
        (
            all_of(f"SUMPRODUCT({untested})>0", f"{_WHOLE[0]}=0"),
            "a block has not been tested, alone or in a whole product",
        ),
    ]
    book.name("Priors_typed", book.working(f"SUMPRODUCT({typed})>0"))
    book.name("Priors_fault", book.working(_first_of(faults)))
    method = _first_of([(all_of("Priors_typed", 'Priors_fault=""'), "bayes")], "cautious")
    book.name("System_method", book.working(method))
    later = all_of('System_method="cautious"', f'Systems_chosen<>"{_FIXED}"')
    book.name("Size_method", book.working(f'IF({later},"sequential",System_method)'))


def _basis() -> str:
    """The formula for the sentence that says what the verdict rests on."""
    alone = f"IFERROR(Cautious_bound>={RELIABILITY},FALSE)"
    priors = "The verdict rests on the Bayesian bound, because you typed priors"
    with_priors = _first_of(
        [
            (alone, f"{priors}. The tests alone prove the requirement without them."),
            (
                'System_verdict="ACCEPT"',
                "Your priors carry this verdict: the tests alone do not prove the requirement. "
                "It is only as good as those priors, and a blank Prior counts as uniform.",
            ),
        ],
        f"{priors}. A blank Prior counts as uniform.",
    )
    cautious = "The verdict rests on the cautious bound, which uses the tests alone."
    aside = 'IF(Priors_typed," Your priors are set aside: "&Priors_fault&".","")'
    sentence = f'IF(System_method="bayes",{with_priors},{quoted(cautious)}&{aside})'
    return f'IF(System_verdict="","",{sentence})'


def _warning() -> str:
    """The formula for why whole-product results forbid ACCEPT, whatever the blocks say."""
    tested, failed = _WHOLE
    best = f"1-CP_PH({tested},{tested}-{failed},{CONFIDENCE})"
    return _first_of(
        [
            ("Systems_counted=FALSE", "Type how many of the whole products failed."),
            (
                f'{warns_of_prior(*_WHOLE, "PRIOR_SYSTEM(Block_table)")}<>""',
                "WARNING: whole products fail more than their blocks explain. Find the cause.",
            ),
            (
                f"IFERROR({best}<{RELIABILITY},FALSE)",
                "WARNING: the whole-product tests alone show that the requirement is missed.",
            ),
        ]
    )


def _bound(page: Form, ready: str) -> None:
    book, given = page.template, ["Block_table", CONFIDENCE, *_WHOLE]
    _choose_method(book)
    bound = book.working('IF(System_method="bayes",Bayesian_bound,Cautious_bound)')
    size = Call("SYSTEM_N", ["Block_table", *REQUIREMENT, _WHOLE[1], "Size_method"], ready)
    needed = book.working(size.guarded)
    enough = f'IF(Size_method="sequential",IF(ISNUMBER({needed}),{_WHOLE[0]}>={needed},FALSE),TRUE)'
    passes = all_of(f"{bound}>={RELIABILITY}", enough, 'System_warning=""')
    verdict = f'IF({passes},"ACCEPT","NOT PROVEN")'
    page.colour_verdicts(page.verdict(f'IF(ISNUMBER({bound}),{verdict},"")', "System_verdict"))
    basis = page.line(Calculated(f"={_basis()}"), look.TEXT, 2)
    page.colour_when(basis, "Priors_typed", look.CAUTION | {"bold": True})
    book.name("Verdict_basis", basis)
    short = all_of('Size_method="sequential"', 'System_warning=""', f"ISNUMBER({needed})")
    page.result(
        "More whole products to test",
        "Systems_wanted",
        look.COUNT,
        f'IF({short},MAX(0,{needed}-{_WHOLE[0]}),"")',
        "With none failing. A number that is chosen after the block results must be larger than "
        "the bound alone needs, or the real risk would be too high.",
    )
    page.result(
        "Cautious lower bound",
        "Cautious_bound",
        look.BOUND,
        Call("SYSTEM_PH", [*given, '"cautious"'], ready),
        "Uses no priors. It assumes that the blocks fail independently, that assembly adds no "
        "faults, and that the numbers of tests were fixed beforehand.",
    )
    page.result(
        "Bayesian lower bound",
        "Bayesian_bound",
        look.BOUND,
        Call("SYSTEM_PH", given, ready),
        "Counts only if you typed priors. Blank priors make it too low for blocks in series, and "
        "too high for blocks that back each other up.",
    )
    classical = Call("SYSTEM_PH", [*given, '"classical"'])
    page.result(
        "Classical lower bound",
        "Classical_bound",
        look.BOUND,
        f'IF(ISNUMBER(Cautious_bound),IFERROR({classical},""),"")',
        "For comparison (Lindstrom-Madden). Blank when any block has a backup.",
    )
    book.name("System_warning", page.message(_warning(), lines=1))
    found = page.outputs(
        Call("SYSTEM_BLOCKS", ["Block_table", CONFIDENCE], ready),
        [
            *(Column("Block", look.WORDS), Column("Estimate", look.BOUND)),
            *(Column("Gain if perfect", look.RISK, 2), Column("Gain from a pass", look.FINE, 2)),
            Column("Note", look.WORDS, 2),
        ],
        _MOST_BLOCKS,
        note="A guide to where effort pays: how much the system would gain if a block never "
        "failed, and how much the Bayesian bound would gain from one more passed test of it.",
    )
    book.name("Block_notes", found["Note"])
    _bars(page, found["Gain if perfect"])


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
        lines=4,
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
            Call("SYSTEM_N", ["Block_table", *REQUIREMENT, 0, "Size_method"], ready),
            "As for the verdict: blocks fail independently, assembly adds no faults, and any "
            "priors are right. Test some whole products even if this is 0.",
        ),
        "Blocks against their Required": (
            "required",
            Call(
                "COMPLEX_N",
                ["Block_table", RELIABILITY, f"1-{CONFIDENCE}"],
                all_of(ready, "COUNTA(Block_requirements)>0"),
            ),
            "Blocks that meet their Required make a sound product. This holds only on average "
            "over priors, and does not earn an ACCEPT on the Bound sheet. It too may be 0.",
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
            "Failures come with time or load, in the same way as in use, and the shape is known. "
            "Not so for faults that are there from the start.",
        ),
    }
    cells = [
        page.result(label, f"Plan_{name}", look.COUNT, formula, assumption)
        for label, (name, formula, assumption) in plans.items()
    ]
    _bars(page, cells[0].to(cells[-1]))


def build(example: bool) -> Template:
    book = Template("System of blocks", example)
    ready = _inputs(Form(book, "Blocks", "Your product", (30, 14, 10, 10, 10, 10, 20, 11)))
    _bound(Form(book, "Bound", "What the tests prove", (28, 14, 8, 8, 9, 9, 20, 22)), ready)
    _functions(Form(book, "Functions", "Function by function", (26, 10, 12, 12, 9, 12, 48)))
    _plans(Form(book, "Shorter plans", "Shorter test plans", (34, 22, *[12] * 6)), ready)
    return book
