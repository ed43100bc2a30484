"""The sheets to type in: open-ended tables, with what each row comes to beside it.

No formula refers to a cell that people type in. Each table is found from the header of its first
calculated column, so its rows and columns can be inserted, deleted, cut and sorted freely.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from xlrel import limits
from xlrel.cells.values import Cell
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register.inputs import _OFFERED, Field
from xlrel.workbooks.register.plain_values import storable, style_for

ZOOM = 85  # with which every sheet fits a screen 1366 pixels wide
_STATE_WIDTH, _OWN_WIDTH = 14, 14
_WIDER = {"To review": 40, "Imported from": 30}  # the columns that Import adds
_SPARE = Field(
    "",
    look.WORDS,
    5,
    "A column of your own: type its heading at the top. For more, insert columns here.",
)
_SLACK = 25  # rows with an empty first cell that are found without a search
_NARROW = (11, 10, 7, 4)  # columns that may do: on Tests, to Tested by, Serial, Value or Result
_LONG = 200  # rows from which it pays to send fewer columns
_FEW, _BEYOND = 5, 50  # columns to the right of the calculated ones that are looked at
_CALCULATED = {
    "validate": "custom",
    "value": "=FALSE",
    "error_message": "This column is calculated. Type only in the yellow cells.",
}


def write_news(page: Form, formula: str, left: int = 0, otherwise: str = "") -> None:
    """A line that is red for a fault of the whole register, and amber for any other news."""
    style = look.TEXT | {"font_size": 10}
    shown = Calculated(f'=IF({formula}="",{otherwise},{formula})' if otherwise else f"={formula}")
    cell = page.put(page.row, left, shown, style, len(page.widths) - left, 2)
    page.colour_when(cell, 'Register_fault<>""', look.BAD | {"bold": True})
    page.colour_when(cell, 'AND(@<>"",Register_notice<>"")', look.CAUTION)
    page.row += 1


def _style(field: Field) -> look.Style:
    """A large number would otherwise show as ####, and a long name be cut off."""
    fitted: look.Style = {"shrink": field.kind is not look._FREE_TEXT}
    if field.title in ("Method", "Contract", "To review"):
        fitted = {"text_wrap": True, "font_size": 10}  # its rows have room for two lines
    return look.INPUT | field.kind.style | fitted


class Entry:
    """`area` is the header and the rows that are held; `whole` goes on to the sheet's end.

    A row gives the fields and then the extra columns. `results` heads the calculated columns.
    """

    def __init__(
        self,
        book: Template,
        name: str,
        fields: Sequence[Field],
        extra_columns: Sequence[str],
        rows: Sequence[Sequence[Cell]],
        most: int,
        step_width: float,
        results: Sequence[str] = ("Verdict", "Next step"),
    ) -> None:
        own = [
            Field(title, look.WORDS, _WIDER.get(title, _OWN_WIDTH), "") for title in extra_columns
        ]
        typed = [*fields, *own, _SPARE]
        widths = [*(f.width for f in typed), *[_STATE_WIDTH] * (len(results) - 1), step_width]
        self.page = page = Form(book, name, name, widths, landscape=True, protected=False)
        self.most, self._rows_given, self._news_row = most, len(rows), page.row
        self._titles = [field.title for field in typed]
        self._hints = [field.hint for field in typed]
        page.row += 1
        page.make_room(page.row, 42)  # the filter's arrows stand under the titles
        heads = []
        for index, title in enumerate([*self._titles, *results]):
            style = look.HEADER | {"valign": "top", "align": "center", "font_size": 10}
            if index == len(typed) - 1:
                style |= look.INPUT
            elif len(fields) <= index < len(typed):
                style |= {"locked": False}  # which keeps people's titles out of our marks
            elif index == len(widths) - 1:
                style |= look.WORDS.style
            heads.append(page.put(page.row, index, title or None, style))
        page.row += 1
        page.freeze_header()
        page.worksheet.set_zoom(ZOOM)
        page.worksheet.set_tab_color(look._TYPED_IN)
        page.worksheet.set_selection(*[page.row + len(rows), 0] * 2)
        self.area = heads[0].to(heads[len(typed) - 1].cell(most))
        self.whole = replace(self.area, height=limits.FILE_ROWS - self.area.top)
        # The calculated columns stay outside: sorted by them, the empty rows would come first.
        page.worksheet.autofilter(*self.area.corners)
        self._fill(typed, rows)
        # Asked about columns that were never touched, Calc counts the last one that was.
        touched = book.format({"locked": False})
        page.worksheet.set_column(len(widths), len(widths) + _FEW, _OWN_WIDTH, touched)
        self._results = heads[len(typed) :]
        self._top = book.working(f"ROW({self._results[0]})")
        self._width = book.working(f"COLUMN({self._results[0]})-1")
        self.height = book.working(self._height())
        self._sent_width = book.working(self._columns_in_use())

    def _fill(self, fields: Sequence[Field], rows: Sequence[Sequence[Cell]]) -> None:
        page, styles = self.page, list(map(_style, fields))
        formats = list(map(page.book.format, styles))
        filled = set()
        for row, cells in enumerate(rows, self.area.top + 1):
            if len(cells) >= len(fields):
                raise ValueError(
                    f"{page.name}, row {row + 1} has more cells than there are columns"
                )
            for column, cell in enumerate(cells):
                if cell is not None:
                    style = style_for(cell, styles[column])
                    shown = formats[column] if style is styles[column] else page.book.format(style)
                    page.book.put((page.name, row, column), storable(cell), shown)
                    filled.add(column)
        for index, field in enumerate(fields):
            folded = {"level": 1, "hidden": index not in filled} if field.folded else {}
            if not field.folded and index and fields[index - 1].folded:
                folded = {"collapsed": index - 1 not in filled}  # which shows the + sign
            page.worksheet.set_column(index, index, field.width, formats[index], folded)
            hint = {"input_title": field.title, "input_message": field.hint} if field.hint else {}
            cells_of = self.area.column(index) if field is _SPARE else self.area.body.column(index)
            rule = (field.kind.validation or {}) | hint
            if rule and field.kind is not _OFFERED:
                page.worksheet.data_validation(*cells_of.corners, {"validate": "any"} | rule)

    def _cells(self, down: object, height: object, left: int = 0, width: object = None) -> str:
        """Counted from the header's cell in column A. The width goes to the last yellow column."""
        width = width or f"{self._width}-{left}"
        return f"OFFSET({self._results[0]},{down},{left}-{self._width},{height},{width})"

    def _from(self, down: object, left: int = 0, width: object = None) -> str:
        """The same, to the sheet's end."""
        return self._cells(down, f"{limits.FILE_ROWS + 1}-{self._top}-({down})", left, width)

    def _height(self) -> str:
        """The rows in use, with the header. Searching all of them is slow, and seldom needed."""
        named = self.page.template.working(f"MAX(1,COUNTA({self._from(0, width=1)}))")
        last = "SUMPRODUCT(MAX((1-ISBLANK({0}))*ROW({0})))".format
        quick = f"COUNTA({self._from(f'{named}+{_SLACK}')})=0"
        near, held = self._cells(f"{named}-1", _SLACK + 1), self._cells(0, self.most + 1)
        return f"MAX(1,IF({quick},{last(near)},{last(held)})-{self._top}+1)"

    def _columns_in_use(self) -> str:
        width = str(self._width)
        for narrow in _NARROW if self.most > _LONG else ():
            empty = f"IFERROR(COUNTA({self._from(1, narrow)})=0,FALSE)"
            width = (
                f"IF(AND({self.height}>{_LONG},{narrow}<{self._width},{empty}),{narrow},{width})"
            )
        return width

    @property
    def names(self) -> str:
        """The cells in use of the column that was the first."""
        column = self.page.template.working(f"IFERROR(COLUMN({self.area.cell(0)}),1)")
        return f"OFFSET({self._results[0]},1,{column}-1-{self._width},MAX(1,{self.height}-1),1)"

    @property
    def outgrown(self) -> str:
        return f"COUNTA({self._from(self.most + 1)})>0"

    def in_use(self) -> str:
        """Sending only the rows and columns in use keeps an edit quick."""
        return self._cells(0, self.height, width=self._sent_width)

    @property
    def _spoilt(self) -> str:
        """Whether the header or a calculated column is gone, or a column stands among those."""
        first, last = self._results[0], self._results[-1]
        return f"IFERROR(COLUMN({last})-COLUMN({first})<>{len(self._results) - 1},TRUE)"

    def _beyond(self) -> str:
        """What stands to the right of the calculated columns, or one empty cell."""
        last, book = self._results[-1], self.page.template
        width = f"{_BEYOND}"
        for narrow in (_FEW, 1, 0):
            rest = f"OFFSET({last},0,{narrow + 1},{self.height},{_BEYOND - narrow})"
            width = f"IF(COUNTA({rest})=0,{narrow},{width})"
        used = book.working(width)
        size = book.working(f"IF({used}=0,1,{self.height})"), book.working(f"MAX(1,{used})")
        return f"OFFSET({last},0,1,{size[0]},{size[1]})"  # in an array formula, plain cells only

    def _offer(self, title: str, choices: Callable[[str], str]) -> None:
        """A drop-down list whose `choices` depend on the cell in the row's first column."""
        index = self._titles.index(title)
        source = f"={choices(f'$A{self.area.top + 2}')}"
        rule = {"validate": "list", "source": source, "show_error": False}
        rule |= {"input_title": title, "input_message": self._hints[index]}
        self.page.worksheet.data_validation(*self.area.body.column(index).corners, rule)

    def show(
        self,
        news: str,
        verdict: str,
        next_step: str,
        lines: int,
        release: str = "",
        count: str = "",
    ) -> None:
        """Write the line for news, or else the `count`, and the formulas on every row."""
        page, body = self.page, self.area.body
        formulas = [formula for formula in (release, verdict, next_step) if formula]
        page.row = self._news_row
        write_news(page, news, otherwise=count)
        *states, words = (head.cell(1).to(head.cell(self.most)) for head in self._results)
        for cells, formula in zip(states, formulas):
            page.fill_down(cells, f"={formula}", {"align": "center"}, self._rows_given)
            page._colour_releases(cells, look.RULED)
        style = {"font_size": 9, "text_wrap": lines > 1} | look.WORDS.style
        page.fill_down(words, f"={formulas[-1]}", style, self._rows_given)
        for row in range(body.top, body.top + body.height) if lines > 1 else ():
            page.make_room(row, 12 * lines + 2)
        page.rule_when(words, '@<>""')
        calculated = self._results[0].cell(1).to(words)
        page.worksheet.data_validation(*calculated.corners, dict(_CALCULATED))
        page.print_down_to(
            page.template.working(f"IFERROR({self._top}+{self.height}-1,{body.top})")
        )
