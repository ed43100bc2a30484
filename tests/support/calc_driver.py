"""Runs under the Python that has LibreOffice's `uno`: one JSON request a line, one reply a line."""

import contextlib
import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(600):
        with contextlib.suppress(NoConnectException):
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


class Driver:
    def __init__(self, pipe):
        self.desktop = connect(pipe)
        self.book = None

    def open(self, url):
        if self.book:
            self.book.close(True)
        hidden = PropertyValue(Name="Hidden", Value=True)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, (hidden,))
        # A window would draw the top rows now, which works out a template's status line.
        self.book.Sheets.getByIndex(0).getCellRangeByName("A1:A2").getDataArray()

    def _range(self, place):
        if "!" not in place:
            return self.book.NamedRanges.getByName(place).ReferredCells
        sheet, cells = place.split("!")
        return self.book.Sheets.getByName(sheet).getCellRangeByName(cells)

    def write(self, place, rows, down):
        """Numbers, text and blanks; text that starts with = is typed as a formula."""
        start = self._range(place).RangeAddress
        sheet = self.book.Sheets.getByIndex(start.Sheet)
        left, top = start.StartColumn, start.StartRow + down
        if len(rows) > 100:
            area = sheet.getCellRangeByPosition(
                left, top, left + len(rows[0]) - 1, top + len(rows) - 1
            )
            area.setDataArray([["" if v is None else v for v in row] for row in rows])
            return
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                cell = sheet.getCellByPosition(left + across, top + down)
                if value is None or str(value).startswith("="):
                    cell.setFormula(value or "")
                elif isinstance(value, str):
                    cell.setString(value)
                else:
                    cell.setValue(value)

    def read(self, place):
        """An error value comes back as None."""
        return self._range(place).getDataArray()

    def sheets(self):
        found = {}
        for sheet in self.book.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(True)
            found[sheet.Name] = cursor.getDataArray()
        return found

    def recalculate(self):
        start = time.perf_counter()
        self.book.calculateAll()
        return time.perf_counter() - start

    def edit(self, place, value, seen):
        """Seconds from typing a value until the cells of `seen` have their results."""
        cell, shown = self._range(place), self._range(seen)
        start = time.perf_counter()
        cell.setFormula(value)
        shown.getDataArray()
        return time.perf_counter() - start

    def delete_rows(self, sheet, first, count):
        self.book.Sheets.getByName(sheet).Rows.removeByIndex(first - 1, count)

    def calculate_by_hand(self):
        self.book.enableAutomaticCalculation(False)

    def save(self, url, kind):
        self.book.storeToURL(url, (PropertyValue(Name="FilterName", Value=kind),))

    def quit(self):
        if self.book:
            self.book.close(True)
        with contextlib.suppress(DisposedException):
            self.desktop.terminate()


def serve(driver):
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(driver, name)(*arguments)}
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    serve(Driver(sys.argv[1]))
