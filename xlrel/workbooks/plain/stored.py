"""Finishing a written workbook: formulas that are filled down, and results from IronCalc."""

import io
import re
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range

from xlrel.workbooks.kit.areas import Area

AS_ABOVE = "AS_ABOVE"  # written as the formula of a cell that shares the first one in its column

_SHEET_PART = re.compile(r"xl/worksheets/sheet(\d+)\.xml")
_FORMULA_CELL = re.compile(
    r'<c r="(?P<address>[A-Z]+\d+)"(?P<style>(?: s="\d+")?)>'
    r"(?P<formula><f[^>]*/>|<f[^>]*>(?P<text>[^<]*)</f>)<v>0</v></c>"
)


def _rewritten(data: bytes, change: Callable[[int, re.Match[str]], str]) -> bytes:
    """The package, with each formula's cell as `change` gives it from its sheet's index."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as target:
        for entry in source.infolist():
            part = source.read(entry)
            if numbered := _SHEET_PART.fullmatch(entry.filename):
                part = _FORMULA_CELL.sub(
                    partial(change, int(numbered[1]) - 1), part.decode()
                ).encode()
            target.writestr(entry, part)
    return output.getvalue()


def with_shared_formulas(data: bytes, sheet: int, columns: Sequence[Area]) -> bytes:
    """Store each of these columns as Excel does one that is filled down: its formula only once.

    XlsxWriter cannot, and 5,000 copies of a long formula are slow to open.
    """
    shared = {column.left: (index, column) for index, column in enumerate(columns)}

    def change(index: int, cell: re.Match[str]) -> str:
        row, left = xl_cell_to_rowcol(cell["address"])
        if index != sheet or left not in shared or row < shared[left][1].top:
            return cell[0]
        number, column = shared[left]
        if cell["text"] == AS_ABOVE:
            return cell[0].replace(cell["formula"], f'<f t="shared" si="{number}"/>')
        opening = f'<f t="shared" ref="{xl_range(*column.corners)}" si="{number}">'
        return cell[0].replace("<f>", opening)

    return _rewritten(data, change)


def calculated(data: bytes) -> Any:
    """The workbook in IronCalc, which only building and testing need."""
    import ironcalc

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        path.write_bytes(data)
        model = ironcalc.load_from_xlsx(str(path))
    model.evaluate()
    return model


def with_results(data: bytes) -> bytes:
    """Store what IronCalc calculates, for programs that show a file without calculating it."""
    model = calculated(data)

    def change(sheet: int, cell: re.Match[str]) -> str:
        row, column = xl_cell_to_rowcol(cell["address"])
        value = model.get_cell_value(sheet, row + 1, column + 1)
        if isinstance(value, str):
            if value.startswith("#"):
                raise ValueError(f"sheet {sheet + 1}, {cell['address']} is {value}: {cell['text']}")
            kind, text = ' t="str"', escape(value)
        elif isinstance(value, bool):
            kind, text = ' t="b"', str(int(value))
        else:
            kind, text = "", f"{value:.12g}"  # the last digits differ between computers
        return f'<c r="{cell["address"]}"{cell["style"]}{kind}>{cell["formula"]}<v>{text}</v></c>'

    return _rewritten(data, change)
