"""The Help sheet that ends a template, with those of our formulas that the template uses."""

import re

from xlrel.formulas.registry import formulas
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
        "once on this PC. If that does not help, run xlrel doctor.",
    )
    page.pair(
        "LibreOffice Calc",
        "Use the .xlsx version. Run xlrel install once, restart LibreOffice, and press "
        "Ctrl+Shift+F9.",
    )
    page.pair("Any other program", "Use plain-register.xlsx, which needs nothing installed.")
    page.heading("Using the workbook")
    page.pair("Yellow cells", "Type here. Other cells are protected, without a password.")
    page.pair(
        "#NUM! in a cell",
        "The input was refused, and the reason stands beside it. For a formula of your own, "
        'ask with WHY_ERROR("NCRIT", ...) and the same arguments.',
    )
    page.pair("#VALUE! or #NAME?", "The formulas are not live.")
    page.pair(
        "Formulas that give a table",
        "Select the cells to fill, type the formula, and press Ctrl+Shift+Enter.",
    )
    page.heading("The xlrel formulas in this workbook")
    for formula in formulas().values():
        if formula.name in called:
            page.pair(formula.usage, f"{formula.summary} {formula.details}".strip())
    if formulas().keys() - called:
        page.text("The Help sheet of the self-test workbook lists every formula.", look.NOTE)
