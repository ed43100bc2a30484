"""The Insert formula dialog. Calc's own wizard shows nothing of a Basic function's arguments."""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

from . import explaining, office, tables, typed

_LIST, _LEFT, _WIDTH, _BOTTOM = 192, 204, 320, 280  # in the dialog's own units
_PARTS = ("name", "box", "pick", "help")  # of an argument's row
_HINT = "Type a number, some words, or cells such as B2 or B2:B9. Or click Select."
_POSITION = 3  # com.sun.star.awt.PosSize.POS
_FILLED = 1 | 2 | 4 | 16


@functools.lru_cache(maxsize=1)
def _listener_class() -> Any:
    from com.sun.star.awt import XActionListener, XItemListener
    from com.sun.star.sheet import XRangeSelectionListener
    from unohelper import Base

    class Listener(Base, XActionListener, XItemListener, XRangeSelectionListener):
        def __init__(self, act: Callable[[Any], None]) -> None:
            office.never_freed.append(self)
            self.act = act

        def actionPerformed(self, event: Any) -> None:
            self.act(event)

        itemStateChanged = done = aborted = actionPerformed

        def disposing(self, _event: Any) -> None:
            pass

    return Listener


def _lines(formulas: list[dict[str, Any]]) -> Iterator[tuple[str, int]]:
    """The list's lines, each with its formula's number. A heading stands for the one below it."""
    for number, formula in enumerate(formulas):
        if not number or formula["topic"] != formulas[number - 1]["topic"]:
            yield formula["topic"], number
        yield f"    {formula['name']}   {formula['question']}".rstrip(), number


def _write(label: Any, words: str) -> int:
    """Fills a label, makes it tall enough, and gives that height."""
    letters = label.Model.Width * 10 // 33
    lines = sum(len(textwrap.wrap(part, letters)) or 1 for part in words.split("\n"))
    label.Text, label.Model.Height = words, 8 * lines + 2
    return label.Model.Height


class Entry:
    """A formula on its way into a cell. The dialog closes while the user selects cells."""

    def __init__(self, book: Any, title: str, request: Any) -> None:
        self.book, self.title, self.request = book, title, request
        self.formulas = request("_formulas")
        self.area = office.filled_by(office.active_cell(book))
        self.cell = self.area.getCellByPosition(0, 0)
        self.most = max(len(formula["arguments"]) for formula in self.formulas)
        self.lines = list(_lines(self.formulas))
        self.chosen, self.selecting = 0, -1
        self.texts: dict[str, str] = {}  # by argument, so they outlast a change of formula
        self.dialog: Any = None

    def _is_name(self, text: str) -> bool:
        names = (self.book.NamedRanges, self.cell.Spreadsheet.NamedRanges)
        return any(each.hasByName(text) for each in names)

    @property
    def _names(self) -> list[str]:
        return [argument[0] for argument in self.formulas[self.chosen]["arguments"]]

    def take_up(self) -> bool:
        """Whether the cell is empty, or holds a formula of ours, which is then changed."""
        called = tables.whole_call(self.cell.Formula.strip("{}"))
        names = [formula["name"] for formula in self.formulas]
        if called and called[0] in names:
            self.chosen = names.index(called[0])
            self.texts = dict(zip(self._names, (typed.box(a, self._is_name) for a in called[1])))
            return True
        return not self.cell.Formula

    def _add(self, kind: str, name: str, place: tuple[int, int, int, int], **more: Any) -> Any:
        model = self.dialog.Model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        sizes = zip(("PositionX", "PositionY", "Width", "Height"), place)
        for key, value in (*sizes, *more.items()):
            setattr(model, key, value)
        if kind == "FixedText":
            model.MultiLine = model.NoLabel = True
        self.dialog.Model.insertByName(name, model)
        return self.dialog.getControl(name)

    def _build(self) -> None:
        listener = _listener_class()
        self.dialog = office.service("awt.UnoControlDialog")
        model = office.service("awt.UnoControlDialogModel")
        model.Title = f"{self.title} in cell {office.address(self.cell)}"
        model.Width, model.Height = _LEFT + _WIDTH + 6, _BOTTOM + 20
        self.dialog.setModel(model)
        listing = self._add("ListBox", "formulas", (6, 6, _LIST, _BOTTOM + 8))
        listing.addItems(tuple(line for line, _ in self.lines), 0)
        self._add("FixedText", "help", (_LEFT, 6, _WIDTH, 8))
        for row in range(self.most):
            self._add("FixedText", f"name{row}", (_LEFT, 0, 72, 8))
            self._add("Edit", f"box{row}", (_LEFT + 72, 0, 58, 12))
            pick = self._add("Button", f"pick{row}", (_LEFT + 131, 0, 27, 12), Label="Select")
            pick.Model.Tabstop = False
            pick.addActionListener(listener(functools.partial(self._close_to_select, row)))
            self._add("FixedText", f"help{row}", (_LEFT + 162, 0, _WIDTH - 162, 8))
        self._add("FixedText", "hint", (_LEFT, _BOTTOM, _WIDTH - 100, 18), Label=_HINT)
        right = _LEFT + _WIDTH
        more = {"Label": "Insert", "PushButtonType": 1, "DefaultButton": True}
        self._add("Button", "insert", (right - 94, _BOTTOM, 45, 14), **more)
        self._add(
            "Button", "cancel", (right - 45, _BOTTOM, 45, 14), Label="Cancel", PushButtonType=2
        )
        parent = office.window(self.book)
        self.dialog.createPeer(parent.Toolkit, parent)
        outer, inner = parent.PosSize, self.dialog.PosSize
        left, top = max(0, outer.Width - inner.Width) // 2, max(0, outer.Height - inner.Height) // 2
        self.dialog.setPosSize(left, top, 0, 0, _POSITION)
        line = max(line for line, (_, number) in enumerate(self.lines) if number == self.chosen)
        listing.selectItemPos(line, True)
        listing.makeVisible(max(0, line - 1))
        listing.addItemListener(listener(self._choose))
        self._show_formula()

    def _read_boxes(self) -> None:
        for row, name in enumerate(self._names):
            self.texts[name] = self.dialog.getControl(f"box{row}").Text

    def _choose(self, event: Any) -> None:
        self._read_boxes()
        self.chosen = self.lines[max(0, event.Source.SelectedItemPos)][1]
        self._show_formula()

    def _show_formula(self) -> None:
        formula, control = self.formulas[self.chosen], self.dialog.getControl
        example = f"\n\nExample: {formula['example']}." if len(formula["example"]) < 90 else ""
        top = 12 + _write(control("help"), formula["help"] + example)
        for row in range(self.most):
            for part in _PARTS:
                control(f"{part}{row}").Model.EnableVisible = row < len(formula["arguments"])
        for row, (name, words, optional) in enumerate(formula["arguments"]):
            label = name.replace("_", " ") + " (optional)" * optional
            heights = _write(control(f"name{row}"), label), _write(control(f"help{row}"), words)
            control(f"box{row}").Text = self.texts.get(name, "")
            for part in _PARTS:
                control(f"{part}{row}").Model.PositionY = top + 2 * (part in ("name", "help"))
            top += max(*heights, 12) + 5

    def _close_to_select(self, row: int, _event: Any) -> None:
        self.selecting = row
        self.dialog.endExecute()

    def _select(self, name: str) -> None:
        from com.sun.star.beans import PropertyValue

        view = self.book.CurrentController

        def selected(event: Any) -> None:
            view.removeRangeSelectionListener(listener)
            own_sheet = self.cell.AbsoluteName.rpartition(".")[0] + "."
            if event.RangeDescriptor:
                text = event.RangeDescriptor.replace(own_sheet, "")
                self.texts[name] = text if {*".!"} & {*text} else text.replace("$", "")
            office.later(self.run)

        listener = _listener_class()(selected)
        view.addRangeSelectionListener(listener)
        settings = {"Title": f"Select the cells for {name}", "CloseOnMouseRelease": True}
        view.startRangeSelection(tuple(PropertyValue(k, 0, v, 0) for k, v in settings.items()))

    def _insert(self) -> str:
        """Says what is wrong, if anything."""
        boxes = [self.texts.get(name, "") for name in self._names]
        formula = typed.formula(self.formulas[self.chosen]["name"], boxes, self._is_name)
        undoing = self.book.UndoManager
        with tables.pause():
            undoing.enterUndoContext(self.title)
            try:
                self.area.clearContents(_FILLED)
                self.cell.Formula = formula
            finally:
                undoing.leaveUndoContext()
            trouble = tables.spread(self.book, self.cell)
        self.area = office.filled_by(self.cell)
        self.book.CurrentController.select(self.cell)
        if self.cell.getError():
            return explaining.explain(self.book, self.cell, self.request)
        return trouble

    def _wait(self) -> bool:
        """Whether Insert was clicked."""
        return bool(self.dialog.execute()) and self.selecting < 0

    def run(self) -> None:
        """After a refusal the dialog comes back, with all that was typed."""
        while True:
            self.selecting = -1
            self._build()
            wanted = self._wait()
            self._read_boxes()
            self.dialog.dispose()
            if self.selecting >= 0:
                self._select(self._names[self.selecting])
            trouble = self._insert() if wanted else ""
            if trouble:
                office.tell(self.book, self.title, trouble)
            if not (trouble and self.cell.getError()):
                return


def start(book: Any, title: str, request: Any) -> None:
    entry = Entry(book, title, request)
    locked = entry.cell.Spreadsheet.isProtected() and entry.cell.CellProtection.IsLocked
    if book.isReadonly() or locked:
        office.tell(book, title, "This cell is protected. Select a cell on a sheet of your own.")
    elif entry.take_up():
        entry.run()
    else:
        office.tell(book, title, f"Select an empty cell for the result, then click {title} again.")
