"""Which templates there are, where the built ones lie, and how to build them again."""

import importlib
from pathlib import Path

TEMPLATES = {
    "lot-register": "record lots and tests, and read each lot's verdict",
    "plain-register": "the register with built-in formulas only, for any spreadsheet",
    "starter": "one page of everyday formulas, ready to copy",
    "planner": "how many to test, and the ways to test fewer",
    "homogeneity": "may these lots be pooled?",
    "system": "let tests of blocks reduce the tests of the whole product",
    "sequential": "test one at a time, and stop as soon as the answer is clear",
    "measurements": "prove reliability from measured values or running hours",
    "aql": "the plan for a contract's AQL, and what it really proves",
    "design": "costs, redundancy and growth, before testing starts",
    "storage-life": "how long stored lots stay reliable",
    "self-test": "prove that the formulas work in your spreadsheet",
}
MACRO_FREE = "plain-register"  # never made into an .xlsm
_ONE_VERSION = ("starter", "self-test")  # they are their own examples
_MODULES = {"starter": "_starter"}  # where it is not the template's name


def versions() -> list[tuple[str, bool]]:
    """Every template's name, with whether it is the filled-in example."""
    return [
        (name, example)
        for name in TEMPLATES
        for example in ((False,) if name in _ONE_VERSION else (False, True))
    ]


def file_name(name: str, example: bool) -> str:
    return f"{name}-example.xlsx" if example and (name, True) in versions() else f"{name}.xlsx"


def folder() -> Path:
    """Inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).parent.parent
    installed = package / "workbook_templates"
    return installed if installed.is_dir() else package.parent / "workbook_templates"


def packaged(name: str, example: bool) -> bytes:
    return (folder() / file_name(name, example)).read_bytes()


def build(name: str, example: bool) -> bytes:
    from xlrel.workbooks.kit.help_sheet import add_help
    from xlrel.workbooks.kit.template import Template

    file = _MODULES.get(name, name.replace("-", "_"))
    module = importlib.import_module(f"xlrel.workbooks.templates.{file}")
    book = module.build(example)
    if isinstance(book, Template):  # the plain register has none of our formulas to explain
        add_help(book)
    return book.to_bytes()
