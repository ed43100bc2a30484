"""The .xls format of Excel 2003 and before, read with xlrd because it keeps error cells."""

import io
from typing import Any

from xlrel.cells.files import _xls_marks, number_formats
from xlrel.cells.files.refusals import cause_of, check_extent, check_values, locked, other_kind
from xlrel.cells.files.survey.findings import PLAIN, Look, Survey
from xlrel.cells.tables import Grid
from xlrel.cells.values import Cell
from xlrel.errors import FileError

SIGNATURE = b"\xd0\xcf\x11\xe0"
# Small exporters write the records of one sheet without the container round them.
BARE_SIGNATURES = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")


def _has_stream(data: bytes, stream: str) -> bool:
    return data.startswith(SIGNATURE) and stream.encode("utf-16-le") in data


def is_locked(data: bytes) -> bool:
    """A password turns an .xlsx into a container of this older kind."""
    return _has_stream(data, "EncryptedPackage")


def grids(name: str, data: bytes, notices: list[str] | None = None) -> list[Grid]:
    import xlrd

    if is_locked(data):
        raise locked(name)
    found, cells, filled = [], 0, 0
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            on_demand=data.startswith(SIGNATURE),
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # a slip of PHP's exporters, in the container only
        )
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            survey = _survey(book, sheet)
            check_extent(f"{name}, sheet {sheet.name}", survey.rows, survey.columns, cells)
            cells, filled = cells + survey.rows * survey.columns, filled + survey.filled
            check_values(name, filled)
            rows = [_row(book, sheet, line, survey.columns) for line in range(survey.rows)]
            found.append(survey.grid(name, sheet.name, rows))
            book.unload_sheet(index)
    except FileError:
        raise
    except Exception as error:  # a damaged file can break the parser in any way
        if _has_stream(data, "WordDocument"):
            raise other_kind(name, "a Word document") from None
        if "encrypted" in str(error):
            raise locked(name) from None
        if isinstance(error, MemoryError):
            raise
        return _values_only(name, data, [] if notices is None else notices)
    return found


def _values_only(name: str, data: bytes, notices: list[str]) -> list[Grid]:
    """Calamine passes over some slips that stop xlrd, but it knows neither errors nor styles."""
    from python_calamine import CalamineWorkbook

    found, cells = [], 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for title in book.sheet_names:
            sheet, survey = book.get_sheet_by_name(title), Survey()
            survey.marks.knows_formulas = False
            survey.marks.unseen += ["colours", "comments", "hidden rows"]
            bottom, right = sheet.end or (0, 0)
            check_extent(f"{name}, sheet {title}", bottom + 1, right + 1, cells)
            cells += (bottom + 1) * (right + 1)
            for first, last in sheet.merged_cell_ranges or ():
                survey.merge(*first, *last)
            found.append(survey.grid(name, title, sheet.to_python(skip_empty_area=False)))
    except (FileError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise cause_of(name, error) from None
    notices.append(
        f"{name} has a flaw, so only its values were read: error cells count as blank, and "
        "struck-through cells are not seen. Check the counts, or open it in a spreadsheet and "
        "save it as .xlsx."
    )
    return found


def _looks(book: Any) -> dict[int, Look]:
    looks = {}
    for number, style in enumerate(book.xf_list):
        code = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
        naming = code if number_formats.may_name(code) else None
        looks[number] = Look(_is_struck(book, style.font_index), naming)
    return {number: look for number, look in looks.items() if look != PLAIN}


def _is_struck(book: Any, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)


def _survey(book: Any, sheet: Any) -> Survey:
    found, looks, colours = Survey(), _looks(book), _xls_marks.colours(book)
    for line in range(sheet.nrows):
        filled = [column for column, cell in enumerate(sheet.row_values(line)) if cell != ""]
        if filled:
            found.reach(line + 1, filled[-1] + 1)
            found.filled += len(filled)
        for column in filled if looks and not found.is_too_large else ():
            found.note(line, column, looks.get(sheet.cell_xf_index(line, column), PLAIN))
        for column, cell in enumerate(sheet.row_values(line)) if colours else ():
            if colour := colours.get(sheet.cell_xf_index(line, column)):
                found.marks.paint(line, column, colour, cell != "")
    _xls_marks.of_sheet(book, sheet, found.marks)
    for place, runs in sheet.rich_text_runlist_map.items():
        if any(_is_struck(book, font) for _, font in runs):
            found.struck.add(place)
    found.comments = {place: note.text for place, note in sheet.cell_note_map.items()}
    for top, below, left, beyond in sheet.merged_cells:
        found.merge(top, left, below - 1, beyond - 1)
    return found


def _row(book: Any, sheet: Any, line: int, width: int) -> list[Cell]:
    import xlrd

    row = sheet.row_values(line)[:width]
    for column, (kind, cell) in enumerate(zip(sheet.row_types(line), row)):
        if kind == xlrd.XL_CELL_ERROR:
            row[column] = xlrd.error_text_from_code.get(cell, "#N/A")
        elif kind == xlrd.XL_CELL_DATE and 0 <= cell < 2_000_000:
            row[column] = xlrd.xldate_as_datetime(cell, book.datemode)
        elif kind == xlrd.XL_CELL_BOOLEAN:
            row[column] = bool(cell)
    return row + [""] * (width - len(row))
