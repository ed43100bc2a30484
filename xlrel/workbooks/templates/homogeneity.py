"""May these lots be pooled? Paste their results, and read the verdict and its working."""

from xlrel import limits
from xlrel.register.pooling import WEAK_WARNING
from xlrel.stats.homogeneity import POOL, SEPARATE, WEAK
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, quoted
from xlrel.workbooks.kit.charts import Axis, Chart, Series
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register_columns import FINDING_COLUMNS
from xlrel.workbooks.templates.shared_parts import RELIABILITY, pooling_alpha

_ROWS, _LOTS = 2000, 12
_MEANINGS = {
    POOL: (
        "No difference was found, and the samples would more often than not show one that matters. "
        "A pooled bound speaks of the lots together, not of each one."
    ),
    WEAK: WEAK_WARNING,
    SEPARATE: "The lots differ by more than chance explains. Judge each one alone.",
}
_EXAMPLE = (
    ("Lot 21", "Lot 22", "Lot 23", "Lot 24"),
    *((31.2, 30.8, 31.5, 30.9), (30.4, 31.6, 30.7, 31.4), (31.9, 30.2, 31.1, 30.3)),
    *((30.8, 31.1, 32.0, 31.8), (31.5, 30.6, 30.5, 30.7), (30.1, 31.9, 31.3, 31.2)),
    *((31.0, 30.9, 31.7), (31.3,)),
)


def _data(page: Form) -> tuple[Area, str]:
    """The area to paste into, and the condition that something lies outside it."""
    page.text(
        "Paste values with their headers, starting at the first yellow cell. Use one of: Lot, "
        "Tested, Failures; or Lot, Result; or Lot, Value; or Lot, Hours, Failures; or one column "
        "of measurements under each lot's name. Then read the Verdict sheet."
    )
    area = Area(page.name, page.row, 0, _ROWS + 1, _LOTS)
    entry = look.INPUT | look.CENTRED.style
    page.worksheet.set_column(0, _LOTS - 1, page.widths[0], page.book.format(entry))
    heads, *rows = _EXAMPLE if page.template.example else [("Lot", "Tested", "Failures")]
    for column in range(_LOTS):
        head = heads[column] if column < len(heads) else None
        page.put(area.top, column, head, entry | {"bold": True, "bottom": 2})
    for down, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            page.put(area.top + down, column, value, entry)
    page.worksheet.freeze_panes(area.top + 1, 0)
    page.book.name("Lot_data", area)
    everything = area.to(Area(page.name, limits.FILE_ROWS - 1, 255))
    return area, f"COUNTA({everything})>COUNTA({area})"


def build(example: bool) -> Template:
    book = Template("Homogeneity of lots", example)
    page = Form(book, "Verdict", "May these lots be pooled?", (22, 20, 11, 11, 19, 18, 20))
    data, outside = _data(Form(book, "Data", "Results of the lots", [10] * _LOTS, protected=False))
    outgrown = book.working(outside)
    ready = f"AND(COUNTA({data.body})>0,{outgrown}=FALSE)"
    page.text("Paste the lots' results on the Data sheet.")
    pooling_alpha(page)
    note = "Optional, for pass/fail results. Above 90%, smaller differences between lots matter."
    page.field("Required reliability", RELIABILITY, look.REQUIREMENT, None, note)
    page.gap()
    check = Call("REGROUP_CHECK", ["Lot_data", "Pooling_alpha", '""', RELIABILITY], ready)
    verdict = page.verdict(check.guarded, "Pooling_verdict")
    page.colour_verdicts(verdict)
    meaning = f'IF({outgrown},"Data is outgrown: it holds {_ROWS} rows of {_LOTS} columns.","")'
    for word, words in _MEANINGS.items():
        meaning = f'IF({verdict}="{word}",{quoted(words)},{meaning})'
    said = page.line(
        Calculated(f"={check.reason(verdict, meaning)}"), look.TEXT | {"bold": True}, 2
    )
    page.colour_when(said, 'LEFT(@,4)="WEAK"', look.CAUTION)
    page.outputs(
        Call("REGROUP_TESTS", check.arguments, ready),
        [*FINDING_COLUMNS, Column("Note", look.WORDS, 2)],
        4,
        lines=4,
        note="The tests behind the verdict. A p-value at or below alpha means that lots differ.",
    )
    lots = page.outputs(
        Call("REGROUP_SUMMARY", ["Lot_data"], ready),
        [
            Column("Lot", look.WORDS),
            Column("Results"),
            *(Column(title, look.MEASURE) for title in ("Estimate", "Low", "High")),
            Column("Measure", look.WORDS, 2),
        ],
        _LOTS,
        note="Each lot alone. Low and High are the 95% interval of its estimate.",
    )
    page.chart(_side_by_side(book, lots))
    return book


def _side_by_side(book: Template, lots: dict[str, Area]) -> Chart:
    """A scatter chart with two series for each lot, so that its width follows the lots in use."""
    estimates, lows, highs = (book.plotted(lots[title]) for title in ("Estimate", "Low", "High"))
    series = []
    for row in range(_LOTS):
        # Calc puts a series with no x at all at 1, 2..., so an unused one keeps a real x.
        places = book.working_column([f"IF(ISNUMBER({estimates.cell(row)}),{row + 1},1)"] * 2)
        ends = book.working_column([str(lows.cell(row)), str(highs.cell(row))])
        name, place = lots["Lot"].cell(row), places.cell(0)
        series.append(Series(name, places, ends, look.GREY))
        series.append(Series(name, place, estimates.cell(row), look.BLUE, "circle", labelled=True))
    title = "Each lot's estimate and 95% interval"
    return Chart("scatter", title, Axis(least=0.5, shown=False), Axis("Estimate"), series, 15)
