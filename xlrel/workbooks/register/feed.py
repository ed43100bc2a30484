"""The register's one call, on the Working sheet, and formulas that read the parts of its table."""

from dataclasses import replace

from xlrel.register import view
from xlrel.register.certificate import TEST_LINES
from xlrel.register.lots import NO_VERDICT
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calls import Call, quoted
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register.entry import Entry

_UNANSWERED = "There are no verdicts: a header row is missing, or xlrel did not answer in time."


class Feed:
    """`fault` says what keeps the verdicts, or every ACCEPT, from the whole register.

    `news` says that, or else what is worth a look.
    """

    def __init__(self, book: Template, lots: Entry, tests: Entry, settings: Area) -> None:
        self._book, self.most_lots, self.most_groups = book, lots.most, lots.most // 2
        outgrown = book.working(f"OR({lots.outgrown},{tests.outgrown})")
        ranges = [lots.in_use(), tests.in_use(), str(settings)]
        rest = [str(lots._top), str(tests._top), f"ROW({settings.cell(0)})"]
        rest += [
            f'IFERROR({name}&"","")' for name in ("Show_verdict", "Show_product", "Certified_lot")
        ]
        # Calc makes no call when a range holds an error value, so those are then sent as text.
        broken = book.working(f"ISERROR(SUM({','.join(ranges)}))")
        mended = [f'IF(ISBLANK({cells}),"",IFERROR({cells},"#ERROR!"))' for cells in ranges]
        plain, cautious = (Call("REGISTER_VIEW", [*given, *rest]) for given in (ranges, mended))
        lines = lots.most + 1 + 2 * view.ROW_FAULTS + TEST_LINES
        packed = (lots.most + tests.most) // view.PACKED + 2
        table = book.working_array(
            f"IF({outgrown},NA(),IF({broken},{cautious},{plain}))",
            1 + max(lines, packed) + self.most_groups,
            len(view.HEADERS),
        )
        self._body = table.body
        self._counts: dict[str, Area] = {}
        too_large = (
            f"This workbook is outgrown: it holds {lots.most:,} lots and {tests.most:,} test rows, "
            "so no verdicts are shown. Click Make report, or move finished lots elsewhere."
        )
        unanswered = f'IF({book.live},{quoted(_UNANSWERED)},"")'
        fault = f"IF(ISERROR({table.cell(0)}),{unanswered},{self.text('fault')})"
        self.fault = book.working(f"IF({outgrown},{quoted(too_large)},{fault})")
        book.name("Register_fault", self.fault)
        self.news = str(book.working(f'IF({self.fault}="",{self.text("notice")},{self.fault})'))

    def _word(self, name: str, piece: int = 0) -> Area:
        return self._body.cell(view.WORD_NAMES.index(name) * view.PIECES + piece, view.WORDS)

    def text(self, name: str) -> str:
        """A field of `Overview` or `Certificate`."""
        pieces = "&".join(str(self._word(name, piece)) for piece in range(view.PIECES))
        return f'IFERROR({pieces},"")'

    def count(self, name: str) -> Area:
        """A number of `Overview`, which is 0 when there is no table."""
        if name not in self._counts:
            self._counts[name] = self._book.working(f"IFERROR({self._word(name)}+0,0)")
        return self._counts[name]

    def shown(self, row: int, field: str) -> str:
        """A field of the `Line` on this row of Results."""
        cell = self._body.cell(row, view.FIRST_FIELD + view.Line._fields.index(field))
        shown = str(cell)
        if field == "next_step":  # a fault is too long for that column, and Meaning has it
            shown = f'IF({cell.cell(0, -1)}="{NO_VERDICT}","Mend the fault first.",{cell})'
        return f'IF({self.count("lots_shown")}>{row},IFERROR({shown},""),"")'

    def part(self, name: str, row: int, *columns: int) -> str:
        """A cell of the tests or the groups, or the text of several."""
        line = f"{self.count(f'{name}_start')}+{row + 1}"
        cells = "&".join(f"INDEX({self._body},{line},{column + 1})" for column in columns)
        return f'IF({self.count(name)}>{row},IFERROR({cells},""),"")'

    def beside(self, entry: Entry, start: object) -> tuple[str, str]:
        """The Verdict and Next step for any row of Lots or Tests.

        They go by the row's number and refer to none of its cells, so rows can be moved freely.
        """
        before = f"{entry.page.name}_top"
        self._book.name(before, self._book.working(f"{entry._top}+1"))
        rows = self._body.column(view.ROWS)
        packed = f"INDEX({rows},{start}+INT((ROW()-{before})/{view.PACKED})+1)"
        number = f"MID({packed},MOD(ROW()-{before},{view.PACKED})*{view.DIGITS}+1,{view.DIGITS})"
        verdict, step = (
            self._body.column(view.FIRST_FIELD + view.Line._fields.index(field))
            for field in ("verdict", "next_step")
        )
        sent = f"ROW()-{before}+1<{entry.height}"
        formula = 'IF({0},IFERROR(INDEX({1},VALUE({2})),""),"")'.format
        return formula(sent, verdict, number), formula(sent, step, number)

    @property
    def products(self) -> str:
        """All, and then each product."""
        column = replace(self._body.column(view.PRODUCTS), height=self.most_lots + 1)
        return f"{column.cell(0)}:INDEX({column},{self.count('products')}+1)"
