"""The Calculator sheet: sample sizes, the Bayesian bound, and tests of two columns of values."""

from collections.abc import Callable, Sequence

from xlrel import limits
from xlrel.stats import bayes
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import PRIOR_WARNING, quoted
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.plain import mathematics, rules
from xlrel.workbooks.plain.book import PlainBook, PlainForm, Step
from xlrel.workbooks.plain.phrasing import (
    NOTHING,
    Case,
    first_of,
    is_blank,
    number_or,
    sentence,
    whole,
)
from xlrel.workbooks.plain.rules import Fault

MOST_VALUES = 500
MOST_FAILURES = 500  # that the check of the prior adds up
LARGEST_LOT = 1_000_000  # Calc's HYPGEOM.DIST slows with the size of the sample
_WAITING = "Fill in the yellow cells."
_EXAMPLE_VALUES = (
    (8.1, 8.3, 7.9, 8.0, 8.2, 8.4, 8.1, 7.8),
    (8.2, 8.0, 8.5, 8.3, 8.1, 8.6),
)
_KINDS = {
    rules.PROBABILITY: look.PROBABILITY,
    rules.SHARE: look.SHARE,
    rules.COUNT: look.COUNT,
    rules.SIZE: look.COUNT,
}


class _Calculator:
    def __init__(self, book: PlainBook) -> None:
        self.book = book
        self.page = PlainForm(book, "Calculator", "Calculator", (34, 13, 13, 58))
        self.page.text("For planning and comparing. Nothing here changes a verdict.", look.NOTE)
        self._faults: dict[str, list[Fault]] = {}

    def ask(self, label: str, name: str, rule: rules.Number, example: float, note: str) -> str:
        self.page.field(label, name, _KINDS[rule], example, note)
        self._faults[name] = rule.faults(label, name)
        return name

    def problem(
        self, needed: Sequence[str], optional: Sequence[str] = (), further: Sequence[Case] = ()
    ) -> Area:
        """A cell that says why there is no answer from these inputs, or is empty."""
        faults = [fault for name in (*needed, *optional) for fault in self._faults[name]]
        cases: list[Case] = [(fault.condition, quoted(fault.message)) for fault in faults]
        cases += [(is_blank(name), quoted(_WAITING)) for name in needed]
        broken = quoted("An input holds an error value. Mend the cell, or clear it.")
        return self.book.working("Problem", f"IFERROR({first_of([*cases, *further])},{broken})")

    def answer(
        self, label: str, name: str, kind: look.Kind, problem: Area, formula: object, note: str
    ) -> None:
        """`note` is a formula. A refusal is an error value, since text ranks above any number."""
        cases = [(f'{problem}=""', formula), (f"{problem}={quoted(_WAITING)}", NOTHING)]
        cell = self.page.result(label, name, kind, first_of(cases, "NA()"))
        beyond = quoted("These figures are beyond this spreadsheet's functions.")
        words = first_of([(f'{problem}<>""', problem), (f"ISERROR({name})", beyond)], note)
        style = self.book.format(look.NOTE | {"indent": 1})
        self.book.put((cell.sheet, cell.top, cell.left + 1), Calculated(f"={words}"), style)
        self.page.colour_when(
            cell.cell(0, 1), f'OR(ISERROR({name}),LEFT(@,8)="WARNING:")', look.BAD
        )


def add_calculator(book: PlainBook) -> None:
    sheet = _Calculator(book)
    sheet.page.heading("What must be proven")
    required = sheet.ask(
        "Required", "Calculator_required", rules.PROBABILITY, 0.9, "The share that must work."
    )
    confidence = sheet.ask(
        "Confidence", "Calculator_confidence", rules.PROBABILITY, 0.9, "How sure you must be."
    )
    _sample_sizes(sheet, required, confidence)
    _bayesian_bound(sheet, confidence)
    _two_columns(sheet)


def _sample_sizes(sheet: _Calculator, required: str, confidence: str) -> None:
    book = sheet.book
    sheet.page.heading("How many to test")
    allowed = sheet.ask(
        "Failures allowed", "Failures_allowed", rules.COUNT, 0, "Decide before testing. Blank: 0."
    )
    lot_size = sheet.ask("Lot size", "Lot_size", rules.SIZE, 100, "For the finite-lot sample only.")
    question = (f"N({allowed})", required, confidence)

    def search(
        title: str, problem: Area, ceiling: str, holds: Callable[[str], str], most: int
    ) -> Area:
        sound = f'{problem}=""'
        too_few = book.step(f"{title}: too few", 1, f"IF({sound},N({allowed}),-1)")
        enough = f"MIN({mathematics.surely_enough(*question)},{ceiling})"
        surely = book.step(f"{title}: surely enough", 1, f"IF({sound},{enough},0)")
        return mathematics.smallest_size(book, title, too_few, surely, holds, most).cells

    problem = sheet.problem([required, confidence], [allowed])
    size = search(
        "Critical sample",
        problem,
        str(limits.COUNT + 1),
        lambda n: mathematics.demonstrates(n, *question),
        limits.COUNT,
    )
    too_many = quoted(f"Over {limits.COUNT:,} tests. Lower Required or Confidence.")
    cases = [(f'{problem}<>""', problem), (f"IFERROR({size}>{limits.COUNT},FALSE)", too_many)]
    sheet.answer(
        "Critical sample",
        "Critical_sample",
        look.COUNT,
        book.working("Problem", first_of(cases)),
        size,
        quoted("Tests that prove it for a lot of any size, failed ones included."),
    )

    defective = f"ROUNDUP({lot_size}*{mathematics.complement(required)}*(1-1E-13),0)"
    too_few_bad = sentence(
        "A lot at Required holds only {bad} defective, so no sample can rule it out. "
        "Allow fewer failures.",
        bad=whole(defective),
    )
    too_large = quoted(f"Over {LARGEST_LOT:,} items: use the critical sample.")
    problem = sheet.problem(
        [required, confidence, lot_size],
        [allowed],
        [(f"{lot_size}>{LARGEST_LOT}", too_large), (f"{defective}<=N({allowed})", too_few_bad)],
    )
    size = search(
        "Finite-lot sample",
        problem,
        lot_size,
        lambda n: mathematics.rules_out(lot_size, defective, n, f"N({allowed})", confidence),
        LARGEST_LOT,
    )
    note = (
        "Proves it for this lot with the tested items in it. It proves less of the items that "
        "remain after tests that destroy."
    )
    sheet.answer("Finite-lot sample", "Finite_sample", look.COUNT, problem, size, quoted(note))


def _bayesian_bound(sheet: _Calculator, confidence: str) -> None:
    book = sheet.book
    sheet.page.heading("What earlier results add")
    earlier = sheet.ask(
        "Earlier tested", "Earlier_tested", rules.COUNT, 40, "Of lots made in the same way."
    )
    earlier_failed = sheet.ask(
        "Earlier failures", "Earlier_failures", rules.COUNT, 1, "Type 0 if none failed."
    )
    weight = sheet.ask(
        "Weight",
        "Earlier_weight",
        rules.SHARE,
        0.5,
        "What an earlier test is worth. Lower it after any change. Blank: 100%.",
    )
    tested = sheet.ask("Tested now", "Now_tested", rules.COUNT, 18, "Of this lot.")
    failed = sheet.ask("Failures now", "Now_failures", rules.COUNT, 0, "Type 0 if none failed.")

    def at_most(failures: str, of: str) -> Case:
        return f"{failures}>{of}", quoted("There are more failures than tests. Correct one.")

    too_many = quoted(f"Over {MOST_FAILURES} failures: the add-in is needed.")
    problem = sheet.problem(
        [confidence, earlier, earlier_failed, tested, failed],
        [weight],
        [
            at_most(earlier_failed, earlier),
            at_most(failed, tested),
            (f"{failed}>{MOST_FAILURES}", too_many),
        ],
    )
    worth = f"IF(ISNUMBER({weight}),{weight},1)"
    a, b = (
        book.working(f"Prior: {title}", f'IF({problem}="",1+{worth}*({count}),1)')
        for title, count in (("a", f"{earlier}-{earlier_failed}"), ("b", earlier_failed))
    )
    fewer = book.step("Prior: failures", MOST_FAILURES, range(MOST_FAILURES))
    chance = mathematics.beta_binomial(tested, fewer, a, b)
    chances = book.step(
        "Prior: their chance", MOST_FAILURES, f'IF({problem}="",IF({fewer}<{failed},{chance},0),0)'
    )
    check = book.working("Prior: check", f"MAX(0,1-SUM({chances.cells}))")
    sound = quoted("At least this share works, if the earlier lots are like this one.")
    sheet.answer(
        "Bayesian lower bound",
        "Bayesian_bound",
        look.BOUND,
        problem,
        mathematics.beta_quantile(f"1-{confidence}", f"{a}+{tested}-{failed}", f"{b}+{failed}"),
        f"IF({check}<{bayes.PRIOR_WARNING},{quoted(PRIOR_WARNING)},{sound})",
    )
    sheet.answer(
        "Classical lower bound",
        "Classical_bound",
        look.BOUND,
        sheet.problem([confidence, tested, failed], further=[at_most(failed, tested)]),
        mathematics.lower_bound(tested, failed, confidence),
        quoted("From this lot's tests alone, if their number was fixed beforehand."),
    )
    note = f"Below {bayes.PRIOR_WARNING:.0%}, this lot fails more than the earlier results explain."
    sheet.answer(
        "Check of the earlier results", "Earlier_check", look.RISK, problem, check, quoted(note)
    )


def _two_columns(sheet: _Calculator) -> None:
    book, page = sheet.book, sheet.page
    page.heading("Do two lots' measurements differ?")
    answers_row = page.row
    page.row += 3
    page.gap()
    advice = f"Paste up to {MOST_VALUES} values a lot, without headers:"
    page.put(page.row, 0, advice, look.NOTE)
    titles = ("First lot", "Second lot")
    heads = page.header([Column(title, look.CENTRED) for title in titles], left=1)
    names = [f"{title.split()[0]}_values" for title in titles]
    columns: list[Step] = []
    cases: list[Case] = []
    style = book.format(look.INPUT | look.CENTRED.style)
    for head, title, name, example in zip(heads, titles, names, _EXAMPLE_VALUES):
        book.name(name, head.to(head.cell(MOST_VALUES)))
        for down in range(MOST_VALUES):
            value = example[down] if book.example and down < len(example) else None
            page.write(head.top + 1 + down, head.left, value, style)
        below = head.to(head.cell(2 * MOST_VALUES))
        values, faults = _read_column(book, title, name, below)
        columns.append(values)
        cases += faults
    waiting = (f"COUNTA({','.join(names)})<=2", quoted(_WAITING))
    problems = [sheet.problem([], further=[waiting, *cases, *own]) for own in _needs(titles, names)]
    page.worksheet.print_area(0, 0, heads[0].top + 12, len(page.widths) - 1)

    page.row = answers_row
    p_values = mathematics.two_sample_p_values(book, columns[0], columns[1], f'{problems[1]}=""')
    tests = (
        ("Fisher's F test, p-value", "Fisher_p", "spreads", "It assumes normal values."),
        ("Student's test, p-value", "Student_p", "means", "Use it if the spreads agree."),
        ("Welch's test, p-value", "Welch_p", "means", "Use it whatever the spreads."),
    )
    for (label, name, compared, remark), problem, p_value in zip(tests, problems, p_values):
        differ = quoted(f"The {compared} differ (below 0.05). {remark}")
        alike = quoted(
            f"No difference found in the {compared}, but few values can hide one. {remark}"
        )
        sheet.answer(
            label, name, look.P_VALUE, problem, p_value, f"IF({name}<0.05,{differ},{alike})"
        )


def _needs(titles: Sequence[str], names: Sequence[str]) -> list[list[Case]]:
    """What Fisher's, Student's and Welch's tests cannot do without."""
    flat = [f"MAX({name})-MIN({name})<=1E-14*MAX(MAX({name}),-MIN({name}))" for name in names]
    remedy = "Measure with more decimals."
    two: list[Case] = [
        (f"COUNT({name})<2", quoted(f"{title} needs at least 2 values."))
        for title, name in zip(titles, names)
    ]
    each = [(its, quoted(f"{title} has no spread. {remedy}")) for title, its in zip(titles, flat)]
    either = (f"AND({','.join(flat)})", quoted(f"Neither lot has a spread. {remedy}"))
    return [[*two, *each], [either], [*two, either]]


def _read_column(book: PlainBook, title: str, name: str, below: Area) -> tuple[Step, list[Case]]:
    """Its numbers, and what may be wrong with it. `name` and `below` both start at the header."""
    position = book.step(f"{title}: position", MOST_VALUES, range(1, MOST_VALUES + 1))
    cell = f"INDEX({name},{position}+1)"
    values = book.step(f"{title}: value", MOST_VALUES, number_or(cell, NOTHING))
    wrong = ",".join(fault.condition for fault in rules.NUMBER.faults(title, cell))
    unread = book.step(f"{title}: no number", MOST_VALUES, f"IFERROR(IF(OR({wrong}),1,0),1)")
    row = f"ROW({below.cell(0)})+MATCH(1,{unread.cells},0)"
    words = title + ", row {row}, is not a number, or is stored as text. Type it again."
    return values, [
        (f"COUNTA({below})>COUNTA({name})", quoted(f"{title} has over {MOST_VALUES} values.")),
        (f"SUM({unread.cells})>0", sentence(words, row=f"({row})")),
        (f"COUNT({name})=0", quoted(f"{title} has no values.")),
    ]
