"""A page of a template: yellow inputs, results with the reason beside any error, and tables."""

from collections.abc import Sequence
from typing import Any

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, quoted
from xlrel.workbooks.kit.look import Kind
from xlrel.workbooks.kit.page import Column, Page
from xlrel.workbooks.kit.template import Template

FORM_WIDTHS = (34, 14, 12, 12, 12, 12, 12, 12)
_STORED = "NOT LIVE: these results were stored earlier. Press Ctrl+Alt+F9 (Calc: Ctrl+Shift+F9)."
_WAITING = "Fill in the yellow cells."


class Form(Page):
    """Protected, with no password, so that a slip cannot spoil a formula."""

    def __init__(
        self,
        template: Template,
        name: str,
        title: str,
        widths: Sequence[float] = FORM_WIDTHS,
        landscape: bool = False,
        protected: bool = True,
    ) -> None:
        super().__init__(template, name, widths, landscape)
        self.template = template
        template._own_sheets.append(self)
        self.title(title)
        lines = 1 if sum(widths) > 140 else 2
        status = self.line(Calculated(f"={template.status}"), look.NOTE, lines)
        self.colour_when(status, 'LEFT(@,5)<>"Live:"', look.BAD | {"bold": True})
        self.mark_when_stored(
            status,
            _STORED,
            24,
        )
        self.worksheet.freeze_panes(self.row, 0)
        if protected:
            allowed = dict.fromkeys(("format_cells", "format_columns", "format_rows"), True)
            self.worksheet.protect("", allowed)

    def mark_when_stored(self, area: Area, words: str, hours: int) -> None:
        """A file that is shown without calculating, as in Protected View, still applies formats."""
        stale = look.BAD | {"num_format": f";;;{quoted(words)}"}
        self.colour_when(area, f"ABS(NOW()-Calculated_at)*24>{hours}", stale)

    def _labelled(self, label: str, value: Any, style: look.Style, note: Any, lines: int) -> Area:
        self.put(self.row, 0, label, look.TEXT)
        self.put(self.row, 2, note, look.NOTE | {"indent": 1}, len(self.widths) - 2, lines)
        self.row += 1
        return self.put(self.row - 1, 1, value, style)

    def field(
        self, label: str, name: str, kind: Kind, example: Any, note: str = "", default: Any = None
    ) -> Area:
        """A named input cell."""
        value = example if self.template.example else default
        style = look.INPUT | kind.style | {"align": "center", "indent": 0, "shrink": True}
        cell = self._labelled(label, value, style, note, 1)
        self.validate(cell, kind)
        self.book.name(name, cell)
        return cell

    def result(
        self, label: str, name: str, kind: Kind, formula: Call | str, note: str = "", lines: int = 2
    ) -> Area:
        """A named result. If a `Call` is refused, the reason takes the note's place."""
        cell = Area(self.name, self.row, 1)
        beside: Any = note
        if isinstance(formula, Call):
            beside = Calculated(f"={formula.reason(cell, quoted(note))}")
            self.colour_when(cell.cell(0, 1), f"ISERROR($B${self.row + 1})", look.BAD)
            formula = formula.guarded
        style = look.RESULT | kind.style
        self._labelled(label, Calculated(f"={formula}"), style, beside, lines)
        self.colour_verdicts(cell)
        self.book.name(name, cell)
        return cell

    def message(self, formula: str, lines: int = 2) -> Area:
        """A line that takes the colours of a fault whenever it has something to say."""
        cell = self.line(Calculated(f"={formula}"), look.TEXT, lines)
        self.colour_when(cell, '@<>""', look.BAD | {"bold": True})
        return cell

    def verdict(self, formula: str, name: str) -> Area:
        style = look.RESULT | look.LARGE | {"align": "center"}
        cell = self.line(Calculated(f"={formula}"), style)
        self.book.name(name, cell)
        return cell

    def inputs(
        self,
        name: str,
        columns: Sequence[Column],
        height: int,
        example: Sequence[Sequence[Any]],
        numbered: str | None = None,
        left: int = 0,
    ) -> Area:
        """A named table to fill in, with its header. `numbered` heads a column of row numbers."""
        if numbered:
            self.put(self.row, left, numbered, look.HEADER | look.COUNT.style)
        heads = self.header(columns, left + bool(numbered))
        rows = list(example) if self.template.example else []
        for row in range(height):
            if numbered:
                self.put(self.row, left, row + 1, look.CELL | look.COUNT.style)
            values = [*(rows[row] if row < len(rows) else ()), *[None] * len(columns)]
            self.cells(columns, values[: len(columns)], look.INPUT, left=heads[0].left)
        area = heads[0].to(heads[-1].cell(height))
        for column, head in zip(columns, heads):
            self.validate(head.cell(1).to(head.cell(height)), column.kind)
        self.book.name(name, area)
        return area

    def hidden(self, call: Call, height: int, width: int) -> Area:
        """One call's table on the Working sheet, and here a line for why it may be refused."""
        array = self.template.working_array(call.guarded, height, width)
        self.message(call.reason(array.cell(0)))
        return array

    def outputs(
        self, call: Call, columns: Sequence[Column], height: int, lines: int = 1, note: str = ""
    ) -> dict[str, Area]:
        """A table that one call fills, under a line that gives the reason when it cannot."""
        array = self.template.working_array(call.guarded, height + 2, len(columns))
        overflow = f'IFERROR({array.cell(height + 1)}<>"",FALSE)'
        more = f'IF({overflow},"Only the first {height} rows fit here.",{quoted(note)})'
        waiting = f'IF({array.cell(0)}="","{_WAITING}",{more})'
        notice = self.line(Calculated(f"={call.reason(array.cell(0), waiting)}"), look.NOTE, 2)
        self.colour_when(notice, "@<>" + quoted(note), look.CAUTION | {"bold": True})
        return self.table(columns, shown(array.body, height), lines)


def shown(body: Area, height: int) -> list[list[Calculated]]:
    """Cells that show an array. A refusal stays an error in the first row; padding is blank."""
    return [
        [
            Calculated(
                f'=IFERROR({body.cell(row, column)},"")' if row else f"={body.cell(0, column)}"
            )
            for column in range(body.width)
        ]
        for row in range(height)
    ]
