"""A look at each sheet of a zipped workbook, for what calamine does not tell.

That is how far the sheet reaches, which cells hold no usable value, which are struck through, and
which numbers are shown as names.
"""

from xlrel.cells.files.survey.findings import Survey
from xlrel.cells.files.survey.ods_sheets import ods
from xlrel.cells.files.survey.parts import elements
from xlrel.cells.files.survey.xlsb_sheets import xlsb
from xlrel.cells.files.survey.xlsx_sheets import xlsx

__all__ = ["Survey", "elements", "ods", "xlsb", "xlsx"]
