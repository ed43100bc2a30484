"""The Help sheet that ends a template, with those of our formulas that the template uses."""

import re

from xlrel.formulas.registry import _MOST_NEEDED, formulas
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.template import Template


def _functions_called(template: Template) -> set[str]:
    outside_quotes = re.sub(r'"[^"]*"', "", " ".join(template.formula_texts()))
    return set(re.findall(r"(\w+)\(", outside_quotes))


def add_help(template: Template) -> None:
    called = _functions_called(template)
    page = Form(template, "Help", "Help", (40, 80))
    page.heading("If the line above says NOT LIVE")
    page.pair(
        "Excel for Windows",
        "Use the .xlsm version of this workbook and choose Enable Content. Run the xlrel set-up "
        "once on this PC, and press Ctrl+Alt+F9. If that does not help, run xlrel doctor.",
    )
    page.pair(
        "LibreOffice Calc",
        "Use the .xlsx version. Run xlrel install once, restart LibreOffice, and press "
        "Ctrl+Shift+F9.",
    )
    page.pair("Any other program", "Use plain-register.xlsx, which needs nothing installed.")
    page.heading("Using the workbook")
    page.pair("Yellow cells", "Type here. Where cells are protected, there is no password.")
    page.pair(
        "#NUM! in a cell",
        "The input was refused, and the reason stands beside it. For a formula of your own, select "
        "the cell and click Explain. It is on the xlrel tab in Excel, and on the toolbar in Calc.",
    )
    page.pair("#VALUE! or #NAME?", "The formulas are not live. See above.")
    page.pair(
        "Writing a formula",
        "In Excel, type its name and click fx. In Calc, click Insert formula on the toolbar.",
    )
    page.heading("The ten formulas that most people need")
    for name, question in _MOST_NEEDED.items():
        page.pair(question, formulas()[name].usage)
    page.heading("The xlrel formulas in this workbook")
    for formula in formulas().values():
        if formula.name in called:
            page.pair(formula.usage, f"{formula.summary} {formula.details}".strip())
    if formulas().keys() - called:
        page.text("The Help sheet of the self-test workbook lists every formula.", look.NOTE)
