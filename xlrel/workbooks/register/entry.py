"""Lots and Tests: open-ended tables to type in, with each row's verdict beside it."""

from collections.abc import Sequence
from dataclasses import replace

from xlrel import limits
from xlrel.cells.values import Cell
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template
from xlrel.workbooks.register.inputs import Field
from xlrel.workbooks.register.plain_values import storable, style_for

ZOOM = 90  # with which every sheet fits a screen 1366 pixels wide
_VERDICT_WIDTH, _EXTRA_WIDTH = 12, 16
_SLACK = 25  # rows without a lot's name that are found without a search
_NARROW = (7, 5, 3)  # columns that may be enough: on Tests, up to Hours, Failures or Result
_CALCULATED = {
    "validate": "custom",
    "value": "=FALSE",
    "error_message": "This column is calculated. Type only in the yellow cells.",
}


def write_news(page: Form, formula: str, left: int = 0) -> None:
    """A line that is red for a fault of the whole register, and amber for anything else."""
    style = look.TEXT | {"font_size": 10}
    cell = page.put(page.row, left, Calculated(f"={formula}"), style, len(page.widths) - left, 2)
    page.colour_when(cell, 'Register_fault<>""', look.BAD | {"bold": True})
    page.colour_when(cell, '@<>""', look.CAUTION)
    page.row += 1


def _fitted(field: Field) -> look.Style:
    """A large number would otherwise show as ####, and a long name be cut off."""
    if field.title == "Method":
        return {"text_wrap": True, "font_size": 10}  # a row of Lots has room for two lines
    return {"shrink": field.title != "Note"}


class Entry:
    """`area` is the header and the rows that are held; `whole` goes on to the sheet's end."""

    def __init__(
        self,
        book: Template,
        name: str,
        fields: Sequence[Field],
        extra_columns: Sequence[str],
        rows: Sequence[Sequence[Cell]],
        most: int,
        step_width: float,
    ) -> None:
        widths = [*(field.width for field in fields), _VERDICT_WIDTH, step_width]
        self.page = page = Form(book, name, name, widths, landscape=True, protected=False)
        self.most, self._rows_given = most, len(rows)
        self._news_row = page.row
        page.row += 1
        columns = [Column(field.title, field.kind) for field in fields]
        heads = page.header([*columns, Column("Verdict"), Column("Next step", look.WORDS)])
        page.freeze_header()
        page.worksheet.set_zoom(ZOOM)
        page.worksheet.set_selection(*[page.row + len(rows), 0] * 2)
        self.area = heads[0].to(heads[len(fields) - 1].cell(most))
        self.whole = replace(self.area, height=limits.FILE_ROWS - self.area.top)
        self._fill(fields, extra_columns, rows)
        self.height = book.working(self._height())

    def _fill(
        self, fields: Sequence[Field], extra_columns: Sequence[str], rows: Sequence[Sequence[Cell]]
    ) -> None:
        page, first_extra = self.page, len(self.page.widths)
        styles = {
            index: look.INPUT | field.kind.style | _fitted(field)
            for index, field in enumerate(fields)
        }
        for index, field in enumerate(fields):
            page.worksheet.set_column(index, index, field.width, page.book.format(styles[index]))
            hint = {"input_title": field.title, "input_message": field.hint}
            rule = (field.kind.validation or {"validate": "any"}) | hint
            page.worksheet.data_validation(*self.area.body.column(index).corners, rule)
        for index, title in enumerate(extra_columns, first_extra):
            styles[index] = look.INPUT | look.WORDS.style
            page.worksheet.set_column(index, index, _EXTRA_WIDTH, page.book.format(styles[index]))
            head = page.book.format(look.HEADER | look.WORDS.style)
            page.write(self.area.top, index, title, head)
        for row, cells in enumerate(rows, self.area.top + 1):
            if len(cells) > len(styles):
                raise ValueError(
                    f"{page.name}, row {row + 1} has more cells than there are columns"
                )
            for (column, style), cell in zip(styles.items(), cells):
                if cell is not None:
                    cell_format = page.book.format(style_for(cell, style))
                    page.book.put((page.name, row, column), storable(cell), cell_format)

    def _down_from(self, row: object, column: int = 1) -> str:
        """To the sheet's end, from a row and column counted from the header's first cell."""
        last = self.whole.cell(self.whole.height - 1, self.whole.width - 1)
        return f"INDEX({self.whole},{row},{column}):{last}"

    def _down_to(self, row: object, column: object) -> str:
        return f"{self.area.cell(0)}:INDEX({self.whole},{row},{column})"

    def _height(self) -> str:
        """The rows in use, with the header. Searching all of them is slow, and seldom needed."""
        book, top = self.page.template, f"ROW({self.area.cell(0)})"
        named = book.working(f"COUNTA({self.whole.column(0)})")
        held = self._down_to(self.most + 1, f"COLUMNS({self.whole})")
        last = "SUMPRODUCT(MAX((1-ISBLANK({0}))*ROW({0})))".format
        quick = f"COUNTA({self._down_from(f'{named}+{_SLACK + 1}')})=0"
        corner = f"INDEX({self.whole},{named}+{_SLACK},COLUMNS({self.whole}))"
        near = f"INDEX({self.whole},{named},1):{corner}"
        return f"IF({quick},{last(near)},{last(held)})-{top}+1"

    @property
    def names(self) -> str:
        """The first column's cells in use."""
        return f"INDEX({self.whole},2,1):INDEX({self.whole},MAX(2,{self.height}),1)"

    @property
    def outgrown(self) -> str:
        return f"COUNTA({self._down_from(self.most + 2)})>0"

    def in_use(self) -> str:
        """Sending only the rows and columns in use keeps an edit quick."""
        width = f"COLUMNS({self.whole})"
        for narrow in _NARROW:
            width = f"IF(COUNTA({self._down_from(2, narrow + 1)})=0,{narrow},{width})"
        return self._down_to(self.height, self.page.template.working(width))

    def show(self, news: str, verdict: str, next_step: str, lines: int) -> None:
        """Write the line for faults and notices, and the two formulas on every row."""
        page, body = self.page, self.area.body
        page.row = self._news_row
        write_news(page, news)
        verdicts, steps = body.column(body.width), body.column(body.width + 1)
        words = {"font_size": 9, "text_wrap": lines > 1} | look.WORDS.style
        page.fill_down(verdicts, f"={verdict}", {"align": "center"}, self._rows_given)
        page.fill_down(steps, f"={next_step}", words, self._rows_given)
        for row in range(body.top, body.top + body.height) if lines > 1 else ():
            page.make_room(row, 12 * lines + 2)
        page.colour_verdicts(verdicts, look.RULED)
        page.rule_when(steps, '@<>""')
        page.worksheet.data_validation(*verdicts.to(steps).corners, dict(_CALCULATED))
        page.print_down_to(page.template.working(f"ROW({self.area.cell(0)})+{self.height}-1"))
