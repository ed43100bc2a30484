"""The register's one call, on the Working sheet, and formulas that read the parts of its table."""

from collections.abc import Sequence
from dataclasses import replace

from xlrel.register._live import pages
from xlrel.register._live.table import HEADERS, Words
from xlrel.register.view import DIGITS, PACKED, PIECES, ROW_FAULTS
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, quoted
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register.entry import Entry

_UNANSWERED = "There are no verdicts: xlrel did not answer, or is too old. Run xlrel doctor."
_SPOILT = (
    "There are no verdicts: on {}, the header row or a calculated column was deleted or moved, or "
    "a column was put among the calculated ones. Undo that with Ctrl+Z."
)
_LEAST_ROOM = 600
_WIDEST = 255  # of a line of a page


def _choice(name: str) -> str:
    return f'IFERROR({name}&"","")'


class Feed:
    """`fault` says what keeps the verdicts, or every ACCEPT, from the whole register.

    `news` says that, or else what is worth a look. Each page can have `room` lines.
    """

    def __init__(
        self,
        book: Template,
        lots: Entry,
        tests: Entry,
        settings: Area,
        plans: Entry | None = None,
        decisions: Entry | None = None,
    ) -> None:
        self._book, self.most_lots, self.most_groups = book, lots.most, lots.most // 2
        entries = [entry for entry in (lots, tests, plans, decisions) if entry]
        besides = lots.most + 1 + (plans.most if plans else 0) + len(entries) * ROW_FAULTS
        packed = sum(entry.most // PACKED + 2 for entry in entries)
        self.room = max(_LEAST_ROOM, min(2 * lots.most, 2_000), besides, packed)
        stopped = '""'
        for entry in entries:
            name = entry.page.name
            too_large = (
                f"This workbook is outgrown: {name} holds {entry.most:,} rows, so no verdicts are "
                "shown. Click Make report, or move finished lots elsewhere."
            )
            stopped = f"IF({entry.outgrown},{quoted(too_large)},{stopped})"
            stopped = str(
                book.working(f"IF({entry._spoilt},{quoted(_SPOILT.format(name))},{stopped})")
            )
        table = book.working_array(
            f'IF({stopped}<>"",NA(),{self._call(lots, tests, settings, plans, decisions)})',
            1 + self.room,
            len(HEADERS),
        )
        self._body = table.body
        self._counts: dict[str, Area] = {}
        unanswered = f'IF({book.live},{quoted(_UNANSWERED)},"")'
        fault = f"IF(ISERROR({table.cell(0)}),{unanswered},{self.text('fault')})"
        self.fault = book.working(f'IF({stopped}<>"",{stopped},{fault})')
        book.name("Register_fault", self.fault)
        news = book.working(f'IF({self.fault}="",{self.text("notice")},{self.fault})')
        book.name("Register_notice", news)
        self.news = str(news)
        is_refused = f'AND({self.fault}<>"",{self.text("in_all")}="")'
        self._no_verdicts = book.working(f'IF({is_refused},"No verdicts: see Results.","")')

    def _call(
        self,
        lots: Entry,
        tests: Entry,
        settings: Area,
        plans: Entry | None,
        decisions: Entry | None,
    ) -> str:
        book = self._book
        asked = {
            "today": "TODAY()",
            "room": self.room,
            "results room": self.most_lots,
            "detail": _choice("Show_detail"),
            "pulled": _choice("Pulled_lot"),
        }
        for entry in filter(None, (lots, tests, plans, decisions)):
            asked[f"{entry.page.name.lower()} row"] = entry._top
            asked[f"{entry.page.name.lower()} calculated"] = len(entry._results)
        workbook = book.working_table([[k, Calculated(f"={value}")] for k, value in asked.items()])
        first = [lots.in_use(), tests.in_use(), str(settings)]
        later = [entry.in_use() if entry else "" for entry in (plans, decisions)]
        later += [entry._beyond() if entry else "" for entry in (lots, tests, plans, decisions)]
        chosen = map(_choice, ("Show_verdict", "Show_product", "Certified_lot"))
        between = [lots._top, tests._top, *map(book.working, (f"ROW({settings.cell(0)})", *chosen))]
        # Calc makes no call when a range holds an error value, so those are then sent as text.
        broken = book.working(f"ISERROR(SUM({','.join(filter(None, first + later))}))")

        def call(form: str) -> Call:
            ranges = [form.format(cells) if cells else '""' for cells in first + later]
            return Call("REGISTER_VIEW", [*ranges[:3], *between, *ranges[3:], workbook])

        cautious = call('IF(ISBLANK({0}),"",IFERROR({0},"#ERROR!"))')
        return f"IF({broken},{cautious},{call('{0}')})"

    def _column(self, name: str) -> Area:
        return self._body.column(HEADERS.index(name))

    def _word(self, name: str, piece: int = 0) -> Area:
        return self._column("Words").cell(Words._fields.index(name) * PIECES + piece)

    def text(self, name: str) -> str:
        """A field of `Words`."""
        pieces = "&".join(str(self._word(name, piece)) for piece in range(PIECES))
        return f'IFERROR({pieces},"")'

    def count(self, name: str) -> Area:
        """A number of `Words`, which is 0 when there is no table."""
        if name not in self._counts:
            self._counts[name] = self._book.working(f"IFERROR({self._word(name)}+0,0)")
        return self._counts[name]

    def shown(self, row: int | str, field: str) -> str:
        """A field of the `Line` on this row of Results, counted from 0."""
        cell = f"INDEX({self._column(field)},{row}+1)"
        return f'IF({self.count("lots_shown")}>{row},IFERROR({cell},""),"")'

    def _lines(self, page: str) -> Area:
        return self.count(f"{page.lower().replace(' ', '_')}_lines")

    def part(self, name: str, row: int | str, *columns: int) -> str:
        """The text in these columns of a page's line. Column 0 has its style."""
        line = f"INDEX({self._column(name)},{row}+1)"
        spaced = f'SUBSTITUTE({line},"{pages.BAR}",REPT(" ",{_WIDEST}))'
        cells = "&".join(f"TRIM(MID({spaced},{at * _WIDEST + 1},{_WIDEST}))" for at in columns)
        return f'IF({self._lines(name)}>{row},IFERROR({cells},""),"")'

    def beside(
        self, entry: Entry, start: object, fields: Sequence[str] = ("verdict", "next_step")
    ) -> tuple[str, ...]:
        """These fields of `Beside`, for any row of an entry sheet.

        They go by the row's number and refer to none of its cells, so rows can be moved freely.
        """
        before = f"{entry.page.name}_top"
        self._book.name(before, self._book.working(f"{entry._top}+1"))
        packed = f"INDEX({self._column('Rows')},{start}+INT((ROW()-{before})/{PACKED})+1)"
        number = f"MID({packed},MOD(ROW()-{before},{PACKED})*{DIGITS}+1,{DIGITS})"
        sent = f"ROW()-{before}+1<{entry.height}"
        return tuple(
            f'IFERROR(IF({sent},INDEX({self._column(f"beside_{field}")},VALUE({number})),""),'
            + (f"{self._no_verdicts})" if field == "next_step" else '"")')
            for field in fields
        )

    @property
    def products(self) -> str:
        """All, and then each product."""
        column = replace(self._column("Products"), height=self.most_lots + 1)
        return f"{column.cell(0)}:INDEX({column},{self.count('products')}+1)"

    def _tests_of(self, lot: str) -> str:
        """The tests of the product of the lot that is named in this cell."""
        names = {
            "Offered_tests": self._column("Offered").cell(0),
            "Offered_to": self._column("beside_lot"),
            "Offered_from": self._column("beside_first_offered"),
            "Offered_count": self._column("beside_offered"),
        }
        for name, area in names.items():
            self._book.name(name, area)
        at = f'MATCH({lot}&"",Offered_to,0)'
        return f"OFFSET(Offered_tests,INDEX(Offered_from,{at}),0,INDEX(Offered_count,{at}),1)"
