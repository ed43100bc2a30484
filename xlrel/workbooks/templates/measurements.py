"""Prove reliability from measured values, plan such a sample, or prove an MTBF."""

from xlrel.formulas.measured import VERDICT_HEADERS
from xlrel.register.model import BY_VALUES, MEASURED_SEQUENTIAL
from xlrel.stats import histogram
from xlrel.stats.normal import FEWEST_VALUES
from xlrel.workbooks.kit import charts, look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, all_of, filled, quoted
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.templates import shared_parts as parts
from xlrel.workbooks.templates.shared_parts import CONFIDENCE, RELIABILITY, REQUIREMENT

_VALUE_ROWS, _PRINTED_VALUES, _CHART_ROWS = 1000, 60, 20
_EXAMPLE = (50.1, 49.6, 50.4, 50.0, 49.8, 50.3, 49.9, 50.2, 50.6, 49.5)
_VALUES, _LIMITS = "Measured_values", ("Lower_limit", "Upper_limit")
_NUMBER = look.Kind(
    validation={
        "validate": "decimal",
        "criteria": "between",
        "minimum": -1e100,
        "maximum": 1e100,
        "error_message": "Type a number, without its unit.",
    }
)
_PROVEN = look.Kind('[>0.999999]">99.9999%";[>=0.999]0.0000%;0.00%')
_FACTOR = look.Kind("0.000")
_HOURS = look.Kind("[<100]0.00;#,##0")
_BOLD = look.TEXT | {"bold": True}


def _value_column(page: Form) -> Area:
    """The values stand to the right of the form, so that the verdict is in sight while typing."""
    top, form = page.row, page.widths
    page.widths, left = [*form, 2, 7, 13], len(form) + 1
    for column in range(len(form), len(page.widths)):
        page.worksheet.set_column(column, column, page.widths[column])
    rows = [[value] for value in _EXAMPLE]
    table = page.inputs("Value_table", [Column("Value", _NUMBER)], _VALUE_ROWS, rows, "Item", left)
    page.book.name(_VALUES, table.body)
    page.worksheet.print_area(0, 0, top + _PRINTED_VALUES, table.left)
    page.worksheet.fit_to_pages(1, 1)
    page.row, page.widths = top, form
    return table.body


def _questions(page: Form) -> None:
    page.text("Fill in the yellow cells, and paste one value for each item into the Value column.")
    page.field("Lot", "Lot_name", look.NAME, "W-204", "Optional, for the printed page.")
    parts.requirement(page, 0.9, 0.9)
    note = "The least value that is good. Give one limit or both."
    page.field("Lower limit", _LIMITS[0], _NUMBER, 48.8, note)
    page.field("Upper limit", _LIMITS[1], _NUMBER, None, "The most that is good.")
    note = "The gauge's step, such as 0.1. Optional."
    page.field("Resolution", "Gauge_resolution", look.AMOUNT, None, note)
    note = "Items that broke or did not work, and so gave no value."
    page.field("Failed without a value", "Unmeasured_failures", look.COUNT, None, note)
    kinds, usual = look.choice(*BY_VALUES), MEASURED_SEQUENTIAL
    page.field("Method", "Measured_method", kinds, usual, "Choose before you measure.", usual)
    page.text(
        "Measured sequential lets you add values until the lot passes. Measured needs less margin, "
        "but the number of values must be fixed first. So must that of Measured by range, which "
        "needs a wide margin and no bell curve.",
        look.NOTE,
    )
    page.gap()


def _verdict(page: Form, values: Area) -> dict[str, Area]:
    """The result is each cell of NORMAL_VERDICT's row, by its header."""
    book = page.template
    below = Area(page.name, values.top + values.height, values.left, 50_000)
    fits = book.working(f"COUNTA({below})=0")
    ready = all_of(filled(*REQUIREMENT), f"COUNTA({','.join(_LIMITS)})>0", filled(_VALUES), fits)
    method = book.working(f'IF(Measured_method="",{quoted(MEASURED_SEQUENTIAL)},Measured_method)')
    given = [_VALUES, *REQUIREMENT, *_LIMITS, "Unmeasured_failures", method, "Gauge_resolution"]
    call = Call("NORMAL_VERDICT", given, ready)
    row = book.working_array(call.guarded, 2, len(VERDICT_HEADERS)).body
    # The formula takes text at the top for a heading, but here it may stand for a failed item.
    read = f"{row.cell(0, VERDICT_HEADERS.index('Tested'))}-Unmeasured_failures"
    skipped = book.working(f'IFERROR({read}<SUMPRODUCT(({_VALUES}<>"")*1),FALSE)')
    found = {
        title: book.working(f'IF({skipped},"",{row.cell(0, index)})')
        for index, title in enumerate(VERDICT_HEADERS)
    }
    verdict = found["Verdict"]
    page.colour_verdicts(page.verdict(str(verdict), "Measured_verdict"))
    waiting = "Give the required reliability, the confidence, a limit and the values."
    outgrown = f"This sheet holds {_VALUE_ROWS:,} values. Use the lot register for more."
    text = "The Value column holds text or a space. Delete it, and count any failed item above."
    silent = f'IF({skipped},"{text}",IF({fits},"{waiting}","{outgrown}"))'
    meaning = f'IF({verdict}="",{silent},{found["Meaning"]})'
    said = page.line(Calculated(f"={call.reason(verdict, meaning)}"), _BOLD, 3)
    book.name("Measured_meaning", said)
    page.colour_when(said, "ISERROR(Measured_verdict)", look.BAD)
    step = f'IFERROR({found["Next step"]}&" "&{found["Warning"]},"")'
    book.name("Measured_step", page.line(Calculated(f"={step}"), look.TEXT, 2))
    return found


def _figures(page: Form, found: dict[str, Area]) -> None:
    def figure(label: str, title: str, kind: look.Kind, note: str = "") -> Area:
        name = f"Measured_{title.lower().replace(' ', '_')}"
        return page.result(label, name, kind, f'IFERROR({found[title]},"")', note, lines=1)

    figure("Proven share within the limits", "Lower bound", _PROVEN, "At the confidence above.")
    sound = f"IFERROR(AND(ISNUMBER({found['SD']}),{found['Failures']}=0),FALSE)"
    by_range = Call("RANGE_PH", [_VALUES, CONFIDENCE, *_LIMITS, "Gauge_resolution"])
    note = "Counts only if you chose Measured by range."
    shown = f'IF({sound},IFERROR({by_range},""),"")'
    page.result("The same with no bell curve", "Measured_by_range", _PROVEN, shown, note, lines=1)
    saved = figure("Items saved against pass/fail", "Items saved", look.COUNT)
    by_counts = Call("NCRIT", [*REQUIREMENT, found["Failures"]])
    words = f'IF(ISNUMBER({saved}),"Pass/fail tests would take "&{by_counts}&".","Once accepted.")'
    page.put(saved.top, 2, Calculated(f"={words}"), look.NOTE | {"indent": 1})
    figure("Items tested", "Tested", look.COUNT)
    figure("Failed, or outside the limits", "Failures", look.COUNT)
    for label, title in (("Mean", "Mean"), ("Standard deviation", "SD")):
        cell = figure(label, title, look.CENTRED)
        page.colour_when(cell, "ABS(@)>=0.1", {"num_format": "#,##0.0###"})
    figure("Normality check", "Normality", look.P_VALUE, "Below 0.05, they do not look normal.")
    page.gap()


def _pictures(page: Form, mean: Area, sd: Area) -> None:
    book, judged = page.template, f"ISNUMBER({mean})"
    charts.draw(page, page.row, _histogram(book, judged, mean), right=3)
    charts.draw(page, page.row, _probability_plot(book, judged, mean, sd), left=3)
    page.row += _CHART_ROWS * 4 // 5  # the rows of values are taller than a chart's own
    page.text(
        "Normal values lie near the straight line. A bend, or a stray point towards a limit, means "
        "that the proven share may be too hopeful. A small sample often passes the check although "
        "the lot is skewed or holds a few weak items, so rely on this verdict only where earlier "
        "lots have shown the values to be normal.",
        look.NOTE,
    )


def _values(page: Form) -> None:
    values = _value_column(page)
    _questions(page)
    found = _verdict(page, values)
    _figures(page, found)
    _pictures(page, found["Mean"], found["SD"])
    unprinted = quoted(f"Only the first {_PRINTED_VALUES} values print.")
    later = values.cell(_PRINTED_VALUES).to(values.cell(_VALUE_ROWS - 1))
    page.line(Calculated(f'=IF(COUNTA({later})>0,{unprinted},"")'), look.NOTE)


def _histogram(book: Template, judged: str, mean: Area) -> Chart:
    """Drawn with lines, so that the bars and the limits share one true axis."""
    call = Call("HISTOGRAM_BINS", [_VALUES], judged)
    table = book.working_array(call.guarded, histogram.MOST_CLASSES + 1, 3).body
    starts, ends, counts = (book.plotted(table.column(index)) for index in range(3))
    # A bar stops at a limit that no value lies beyond, or it would seem to show a failure.
    lower, upper = _LIMITS
    floor = book.working(f'IF(AND(ISNUMBER({lower}),MIN({_VALUES})>={lower}),{lower},"")')
    ceiling = book.working(f'IF(AND(ISNUMBER({upper}),MAX({_VALUES})<={upper}),{upper},"")')
    across, up, heights = [], [], []
    for row in range(table.height):
        start, end = f"MAX({starts.cell(row)},{floor})", f"MIN({ends.cell(row)},{ceiling})"
        count = str(counts.cell(row))
        across += [start, start, end, end]
        up += [f"0*{count}", count, count, f"0*{count}"]
        heights.append(f"IFERROR({count},0)")
    top = book.working(f"MAX({','.join(heights)})+1")

    def upright(name: str, limit: str, dashed: bool) -> Series:
        """A missing limit still needs a place, or the axis would stretch to 1."""
        place = f"IF({judged},IF(ISNUMBER({limit}),{limit},{mean}),NA())"
        tips = [f"IF(AND({judged},ISNUMBER({limit})),{tip},NA())" for tip in (0, top)]
        x, y = book.working_column([place, place]), book.working_column(tips)
        return Series(name, x, y, look.RED, dashed=dashed)

    series = [
        Series("Values", book.working_column(across), book.working_column(up)),
        upright("Lower limit", lower, dashed=False),
        upright("Upper limit", upper, dashed=True),
    ]
    axes = Axis("Value"), Axis("Items", least=0)
    return Chart("scatter", "The values against the limits", *axes, series, _CHART_ROWS)


def _probability_plot(book: Template, judged: str, mean: Area, sd: Area) -> Chart:
    call = Call("NORMAL_PLOT", [_VALUES], judged)
    points = book.working_array(call.guarded, _VALUE_ROWS + 1, 2).body
    values, scores = (book.plotted(points.column(index)) for index in range(2))
    ends = book.working_column([f"{sign}1.2*{scores.cell(0)}" for sign in ("", "-")])
    line = book.working_column([f"IFERROR({mean}+{ends.cell(end)}*{sd},NA())" for end in (0, 1)])
    series = [
        Series("If normal", line, ends, look.ORANGE),
        Series("Your values", values, scores, look.NAVY, "circle"),
    ]
    axes = Axis("Value"), Axis("Normal score")
    return Chart("scatter", "Normal probability plot", *axes, series, _CHART_ROWS)


def _plan(page: Form) -> None:
    book = page.template
    page.text("To fix the number of items first, for one limit. Then choose Measured on Values.")
    note = "From the Values sheet."
    for label, name in (("Required reliability", RELIABILITY), ("Confidence", CONFIDENCE)):
        shown = f'IF(ISBLANK({name}),"",{name})'
        page.result(label, f"{name}_shown", look.PROBABILITY, shown, note, lines=1)
    note = "Lots this good should nearly always be accepted."
    page.field("Good reliability", "Good_reliability", look.PROBABILITY, 0.998, note)
    note = "The chance you will take that a good lot falls short of K."
    page.field("Producer's risk", "Producer_risk", look.PROBABILITY, 0.05, note, 0.05)

    page.heading("How many to measure")
    ready = filled("Good_reliability", "Producer_risk", *REQUIREMENT)
    risks = ["Good_reliability", RELIABILITY, "Producer_risk", f"1-{CONFIDENCE}"]
    plan = Call("VARIABLES_PLAN", risks, ready, at=(2, 1))
    smallest = book.working(plan.guarded)
    planned = "ISNUMBER(Plan_size)"
    size = f"IF(ISNUMBER({smallest}),MAX({FEWEST_VALUES},{smallest}),{smallest})"
    note = f"A verdict needs at least {FEWEST_VALUES}."
    page.result("Items to measure", "Plan_size", look.COUNT, size, note, lines=1)
    factor = Call("TOLERANCE_K", ["Plan_size", *REQUIREMENT], planned)
    note = "The mean must lie this many standard deviations inside the limit."
    page.result("K", "Plan_factor", _FACTOR, factor, note, lines=1)
    counted = Call("FIXED_PLAN", risks, planned, at=(2, 1))
    note = "For the same two risks."
    page.result("Pass/fail tests would take", "Plan_by_counts", look.COUNT, counted, note)
    page.result(
        "A good lot shows a value outside",
        "Plan_outside",
        look.RISK,
        f'IF({planned},1-Good_reliability^Plan_size,"")',
        "Then, and for 1 normal sample in 20 that fails the normality check, the Values sheet "
        "counts only passes and failures and asks for more items.",
    )
    page.message(plan.reason(smallest))

    page.heading("The margin that other samples need")
    page.text(
        "If you know roughly how far your mean lies from the limit, in standard deviations, pick "
        f"a sample whose K is well below that. The method {MEASURED_SEQUENTIAL} lets you add "
        "items until the lot passes, and so needs a larger K. Range K is for Measured by range: "
        "the limit must lie that many ranges from the value that is furthest from it.",
        look.NOTE,
    )
    stated = filled(*REQUIREMENT)
    factors = {"K": "TOLERANCE_K", "Sequential K": "ACCEPT_K", "Range K": "RANGE_K"}
    calls = {
        size: [Call(name, [size, *REQUIREMENT], stated) for name in factors.values()]
        for size in (5, 6, 8, 10, 12, 15, 20, 30, 50)
    }
    rows = [[size, *(Calculated(f"={one.guarded}") for one in row)] for size, row in calls.items()]
    table = page.table([Column("Items measured"), *(Column(k, _FACTOR) for k in factors)], rows)
    series = [
        Series(title, table["Items measured"], book.plotted(table[title]), colour)
        for title, colour in zip(factors, (look.NAVY, look.ORANGE))
    ]
    axes = Axis("Items measured", least=0), Axis("K", "0.0")
    page.chart(Chart("scatter", "More items need less margin", *axes, series, 15))


def _mtbf(page: Form) -> None:
    page.text(
        "For items that run until they fail. This assumes a constant failure rate: short runs of "
        "many items say nothing about wear at a greater age."
    )
    page.field("Running hours", "Run_hours", look.AMOUNT, 6000, "Of all the items, added up.")
    page.field("Failures", "Run_failures", look.COUNT, 2, "Type 0 if there were none.")
    page.field("Confidence", "Run_confidence", look.PROBABILITY, 0.9, "How sure you must be.")
    note = "Choose first. time: fixed hours. failure: fixed failures. sequential: run on at will."
    ends = look.choice("time", "failure", "sequential")
    page.field("The test ends by", "Run_end", ends, "time", note, "time")
    page.field("Required MTBF", "Required_mtbf", look.AMOUNT, 1000, "Optional, in hours.")
    page.field("Mission hours", "Mission_hours", look.AMOUNT, 100, "Optional: one use of one item.")

    page.heading("What the hours prove")
    given = ["Run_hours", "Run_failures", "Run_confidence"]
    bound, proven = Call("MTBF_LOWER", [*given, "Run_end"], filled(*given)), "ISNUMBER(Proven_mtbf)"
    note = "Hours between failures, at least, at that confidence."
    page.result("Proven MTBF", "Proven_mtbf", _HOURS, bound, note)
    seen = f'IF({proven},IFERROR(Run_hours/Run_failures,""),"")'
    page.result("Hours run for each failure", "Seen_mtbf", _HOURS, seen, "Not a proof.", lines=1)
    lasts = f'IF(AND({proven},ISNUMBER(Mission_hours)),EXP(-Mission_hours/Proven_mtbf),"")'
    note = "The share of items that last one mission, at least."
    page.result("Proven reliability", "Mission_reliability", look.BOUND, lasts, note, lines=1)
    reached = 'IF(Proven_mtbf>=Required_mtbf,"ACCEPT","NOT PROVEN")'
    verdict = f'IF(AND({proven},ISNUMBER(Required_mtbf)),{reached},"")'
    note = "If the failure rate is constant, and the test ended as chosen above."
    page.result("Against the required MTBF", "Mtbf_verdict", look.VERDICT, verdict, note, lines=1)

    page.heading("The hours that prove the required MTBF")
    page.text(
        "Choose one row before the test, since moving down after a failure raises the real risk. "
        "Only a sequential test may move down: it accepts at the hours for the failures so far.",
        look.NOTE,
    )
    wanted = ("Required_mtbf", "Run_confidence")
    ways = {"Hours to run": "MTBF_HOURS", "Hours, if sequential": "ACCEPT_HOURS"}
    calls = [
        [Call(name, [*wanted, failures], filled(*wanted)) for name in ways.values()]
        for failures in range(7)
    ]
    rows = [  # rounded up, since an hour too few would not prove it
        [failures, *(Calculated(f'=IF({call.when},-INT(-{call}),"")') for call in row)]
        for failures, row in enumerate(calls)
    ]
    hours = page.table([Column("Failures allowed"), *map(Column, ways)], rows)["Hours to run"]
    page.message(calls[0][0].reason(hours.cell(0)))


def build(example: bool) -> Template:
    book = Template("Measurements and running hours", example)
    _values(Form(book, "Values", "Prove reliability from measured values"))
    _plan(Form(book, "Plan", "Plan a measured sample"))
    _mtbf(Form(book, "MTBF", "Prove a mean time between failures (MTBF)"))
    return book
