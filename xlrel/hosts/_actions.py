"""The one table of buttons. Excel's macros, ribbon and shapes, Calc's toolbar and the drop
shortcuts are all made from it. `commands/_buttons.py` does the work of those that write a file.

It is also copied into LibreOffice, so it keeps to the standard library of Python 3.8.
"""

from dataclasses import dataclass
from typing import Literal

CHOSEN_LOT = "Certified_lot"  # the register's named cell, which also marks a workbook as a register
READABLE = ("xlsx", "xlsm", "xlsb", "xls", "ods", "csv", "txt", "tsv", "htm", "html", "xml")


@dataclass(frozen=True)
class Action:
    """`needs` is what the spreadsheet gathers first: the saved workbook; that and its chosen lot;
    a file that the user picks; or the selected cell, to explain it or to write a formula in it.

    In an .xlsm, a button covers the cells that are named `place`. `icon` is one of Office's own.
    """

    key: str
    label: str
    tip: str
    needs: Literal["workbook", "lot", "file", "cell", "formula"]
    place: str = ""
    icon: str = ""
    shortcut: str = ""

    @property
    def macro(self) -> str:
        return "Xlrel" + self.label.title().replace(" ", "")


ACTIONS = (
    Action(
        "report",
        "Make report",
        "Judge every lot of this register, and open the report.",
        "workbook",
        place="Make_report",
        icon="CreateReport",
        shortcut="Drop a register here for a report",
    ),
    Action(
        "certificate",
        "Certificate",
        "Write a frozen copy of the certificate for the lot on the Certificate sheet.",
        "lot",
        place="Make_certificate",
        icon="SignatureLineInsert",
    ),
    Action(
        "import",
        "Import",
        "Bring a spreadsheet of your own into a register.",
        "file",
        place="Import_file",
        icon="ImportExcel",
        shortcut="Drop your spreadsheet here to import it",
    ),
    Action("insert", "Insert formula", "Choose an xlrel formula, and fill it in.", "formula"),
    Action(
        "explain",
        "Explain",
        "Say why the selected cell shows an error.",
        "cell",
        place="Explain_error",
        icon="ErrorChecking",
    ),
)
# Excel's own Insert Function dialog shows our help.
IN_EXCEL = tuple(action for action in ACTIONS if action.needs != "formula")
