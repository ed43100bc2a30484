"""Shared formulas, which XlsxWriter cannot write: a column of them loads several times faster."""

import io
import re
import zipfile
from collections.abc import Sequence
from html import escape

from xlsxwriter.utility import xl_range

from xlrel.workbooks.kit.areas import Area

_STAND_IN = re.compile(rb"<f>SHARED_(\d+)</f>")


def stand_in(number: int) -> str:
    """The formula to write in each cell of that column, until `shared` replaces it."""
    return f"=SHARED_{number}"


def shared(workbook: bytes, columns: Sequence[tuple[Area, str]]) -> bytes:
    """The workbook with each column's formula written out once, in its first cell."""
    unwritten = dict(enumerate(columns))
    repeats = [b'<f t="shared" si="%d"></f>' % number for number in unwritten]

    def element(found: re.Match[bytes]) -> bytes:
        number = int(found[1])
        if number not in unwritten:
            return repeats[number]
        area, formula = unwritten.pop(number)
        cells = xl_range(*area.corners)
        text = escape(formula[1:], quote=False)
        return f'<f t="shared" ref="{cells}" si="{number}">{text}</f>'.encode()

    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(result, "w") as new:
        for part in old.infolist():
            content = old.read(part)
            if part.filename.startswith("xl/worksheets/sheet"):
                content = _STAND_IN.sub(element, content)
            new.writestr(part, content)
    return result.getvalue()
