"""The Calc driver, with the ways in which people rearrange a sheet."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent))

import calc_driver
import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.sheet import TableFilterField
from com.sun.star.table import TableSortField


class Driver(calc_driver.Driver):
    def _sheet(self, place):
        return self.book.Sheets.getByIndex(self._range(place).RangeAddress.Sheet)

    def _corner(self, place):
        return self._range(place).getCellByPosition(0, 0).CellAddress

    def write(self, place, rows, down):
        """Several rows of a table are pasted, which is far quicker than typing them."""
        if len(rows) < 2 or not place.startswith(("Lots!", "Tests!")):
            return super().write(place, rows, down)
        sheets = self.book.Sheets
        sheets.insertNewByName("Scratch", sheets.Count)
        super().write("Scratch!A1", rows, 0)
        source = sheets.getByName("Scratch").getCellRangeByPosition(
            0, 0, len(rows[0]) - 1, len(rows) - 1
        )
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if str(value).startswith("="):
                    source.getCellByPosition(across, down).setFormula(value)
        self._sheet(place).copyRange(self._corner(place), source.RangeAddress)
        return sheets.removeByName("Scratch")

    def cut_and_paste(self, place, target):
        self._sheet(place).moveRange(self._corner(target), self._range(place).RangeAddress)

    def insert(self, place, mode):
        shift = uno.Enum("com.sun.star.sheet.CellInsertMode", mode)
        self._sheet(place).insertCells(self._range(place).RangeAddress, shift)

    def delete(self, place, mode):
        shift = uno.Enum("com.sun.star.sheet.CellDeleteMode", mode)
        self._sheet(place).removeRange(self._range(place).RangeAddress, shift)

    def sort(self, place, column):
        """From the largest down."""
        field = TableSortField(Field=column, IsAscending=False)
        fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
        self._range(place).sort((PropertyValue(Name="SortFields", Value=fields),))

    def _filter(self, sheet):
        number = self.book.Sheets.getByName(sheet).RangeAddress.Sheet
        return self.book.getPropertyValue("UnnamedDatabaseRanges").getByTable(number).ReferredCells

    def sort_by_filter(self, sheet, column):
        """As the arrow in that column's header does, from the largest down."""
        field = TableSortField(Field=column, IsAscending=False)
        fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
        self._filter(sheet).sort(
            (
                PropertyValue(Name="SortFields", Value=fields),
                PropertyValue(Name="ContainsHeader", Value=True),
            )
        )

    def keep_only(self, sheet, column, text):
        """Filters the rows, and returns the numbers of the first hundred that still show."""
        cells = self._filter(sheet)
        rule = cells.createFilterDescriptor(True)
        rule.ContainsHeader = True
        equal = uno.Enum("com.sun.star.sheet.FilterOperator", "EQUAL")
        rule.setFilterFields((TableFilterField(Field=column, Operator=equal, StringValue=text),))
        cells.filter(rule)
        top = cells.RangeAddress.StartRow + 1
        return [top + row for row in range(1, 100) if cells.Rows.getByIndex(row).IsVisible]


if __name__ == "__main__":
    calc_driver.serve(Driver(sys.argv[1]))
