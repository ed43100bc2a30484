"""A workbook's stored results, which a real engine, IronCalc, works out when it is built."""

import io
import re
import tempfile
import zipfile
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_cell_to_rowcol

_SHEET_PART = re.compile(r"xl/worksheets/sheet(\d+)\.xml")
_UNCALCULATED = re.compile(r'<c r="(\w+)"((?: s="\d+")?)>(<f[^>]*>[^<]*</f>)<v>0</v></c>')
_SHARED = re.compile(r'<c r="[A-Z]+(\d+)"([^>]*)><f t="shared"[^>]* si="(\d+)">([^<]*)</f>')
_IN_OWN_ROW = re.compile(r"(?<=\$)([A-Z]+)\d+")


def calculated(workbook: bytes) -> Any:
    """The workbook in IronCalc, which only building and testing need."""
    import ironcalc

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        path.write_bytes(workbook)
        model = ironcalc.load_from_xlsx(str(path))
    model.evaluate()
    return model


def _with_result(model: Any, sheet: int, cell: re.Match[str]) -> str:
    address, style, formula = cell.groups()
    row, column = xl_cell_to_rowcol(address)
    value = model.get_cell_value(sheet, row + 1, column + 1)
    if isinstance(value, str):
        if value.startswith("#"):
            raise ValueError(f"sheet {sheet + 1}, cell {address} gives {value}: {formula}")
        kind, text = ' t="str"', escape(value)
    elif isinstance(value, bool):
        kind, text = ' t="b"', str(int(value))
    else:
        kind, text = "", f"{value:.12g}"  # the last digits differ between computers
    return f'<c r="{address}"{style}{kind}>{formula}<v>{text}</v></c>'


def _text_unshared(sheet: str) -> str:
    """With a formula in each cell of those shared columns that store any text.

    Calc drops the stored text of a shared formula, and passes no edit through that cell until it
    has calculated it. So the first edit after opening would leave the verdicts as they were.
    """
    cells = _SHARED.findall(sheet)
    with_text = {column for _, kind, column, _ in cells if 't="str"' in kind}
    formulas = {column: text for _, _, column, text in cells if text and column in with_text}

    def written_out(cell: re.Match[str]) -> str:
        row, _, column, _ = cell.groups()
        if column not in formulas:
            return cell[0]
        formula = _IN_OWN_ROW.sub(rf"\g<1>{row}", formulas[column])
        return f"{cell[0].partition('<f ')[0]}<f>{formula}</f>"

    return _SHARED.sub(written_out, sheet)


def with_results(workbook: bytes) -> bytes:
    """XlsxWriter's file with a result in place of the 0 that it stores for each formula."""
    model, result = calculated(workbook), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(result, "w") as new:
        for part in old.infolist():
            content = old.read(part)
            if numbered := _SHEET_PART.fullmatch(part.filename):
                filled = partial(_with_result, model, int(numbered[1]) - 1)
                content = _text_unshared(_UNCALCULATED.sub(filled, content.decode())).encode()
            new.writestr(part, content)
    return result.getvalue()
