"""Putting the VBA module into a workbook. Only the parts that must change are rewritten."""

import io
import re
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.sax.saxutils import escape

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from xlrel.cells.files import binary, zipped
from xlrel.cells.files.refusals import locked
from xlrel.errors import FileError
from xlrel.formulas.registry import formulas
from xlrel.hosts.excel import _ribbon, button, vba

_Changes = dict[str, Callable[[str], str]]

_PLAIN = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_HELP_LIST = (
    '<ext uri="{8193D73E-4604-4355-AFF4-8A2333D13BE4}" '
    'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
    "<x14:definedNames></x14:definedNames></ext>"
)
_PUBLIC = re.compile(r"(?im)^ *(?:Public +)?(?:Static +)?(?:Function|Sub) +(\w+)")


def _rewritten(data: bytes, changes: _Changes, parts: dict[str, bytes] | None = None) -> bytes:
    """`parts` replace or join those of the package, before the changes are made."""
    result, parts = io.BytesIO(), dict(parts or {})
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        for part in old.infolist():
            content = parts.pop(part.filename, None) or old.read(part)
            if part.filename in changes:
                content = changes[part.filename](content.decode()).encode()
            new.writestr(part, content)
        for name, content in parts.items():
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return result.getvalue()


def _with_argument_help(workbook: str) -> str:
    """The list that Excel's Function Arguments dialog reads. Other functions' entries stay."""
    end = re.search(r"</(\w+:)?workbook>\s*$", workbook)
    if end is None or end[1]:
        return workbook  # prefixed tags, which Excel never writes; the formulas work without help
    if "<extLst>" not in workbook:
        workbook = workbook.replace("<extLst/>", "").replace(end[0], "<extLst></extLst>" + end[0])
    if "<x14:definedNames>" not in workbook:
        workbook = workbook.replace("<extLst>", "<extLst>" + _HELP_LIST, 1)
    ours = rf'<x14:definedName name="({"|".join(formulas())})">.*?</x14:definedName>'
    entries = "".join(
        f'<x14:definedName name="{name}">'
        f'<x14:argumentDescriptions count="{len(formula.arguments)}">'
        + "".join(
            f'<x14:argumentDescription index="{index}">{escape(a.help)}</x14:argumentDescription>'
            for index, a in enumerate(formula.arguments)
        )
        + "</x14:argumentDescriptions></x14:definedName>"
        for name, formula in sorted(formulas().items())
    )
    workbook = re.sub(ours, "", workbook, flags=re.DOTALL)
    return workbook.replace("</x14:definedNames>", entries + "</x14:definedNames>", 1)


def _with_live_print_areas(workbook: str) -> str:
    """On a sheet that names its Last_printed_row, Excel prints down to that row.

    The .xlsx has a fixed area, since Calc knows no other kind.
    """
    named = r'<definedName (?=[^>]*name="{}")[^>]*localSheetId="(\d+)"[^>]*>'
    sheets = re.findall(named.format("Last_printed_row"), workbook)

    def live(found: re.Match[str]) -> str:
        tag, number, sheet, column = found.groups()
        corner = f"INDEX({sheet}!${column}:${column},{sheet}!Last_printed_row)"
        return f"{tag}{sheet}!$A$1:{corner}<" if number in sheets else found[0]

    fixed = r"([^<,]+)!\$A\$1:\$([A-Z]+)\$\d+<"
    return re.sub(f"({named.format('_xlnm.Print_Area')}){fixed}", live, workbook)


@contextmanager
def _scratch(name: str, file: str, data: bytes | None) -> Iterator[tuple[ExcelFile, Path]]:
    """A private copy for pyOpenVBA, which works on files; a new workbook if there is no data."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, file)
        if data is not None:
            path.write_bytes(data)
        try:
            with ExcelFile.create_new(path) if data is None else ExcelFile(path) as book:
                yield book, path.with_stem("saved")
        except PyOpenVBAError as error:
            raise FileError(
                f"The macros in {name} cannot be read or changed ({error}). If they have a "
                "password, remove it in Excel's VBA editor; otherwise save the file again."
            ) from None


@contextmanager
def _as_workbook(name: str, data: bytes) -> Iterator[None]:
    """Refuses any other kind of file, and reports a part that cannot be read as damage."""
    if binary.is_locked(data):
        raise locked(name)
    wrong_kind = FileError(f"{name} is not an .xlsx or .xlsm workbook. Save it as one first.")
    if not data.startswith(zipped.SIGNATURE):
        raise wrong_kind
    with zipped.opened(name, data) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise wrong_kind
        if _STRICT in archive.read("xl/workbook.xml"):
            raise FileError(
                f"{name} is saved as a Strict Open XML Spreadsheet, which cannot hold macros. In "
                "Excel, choose Save As and the type Excel Workbook (.xlsx), then use that file."
            )
        yield


def _check_names(name: str, book: ExcelFile) -> None:
    for module in book.vba_project().modules:
        taken = {word.upper() for word in _PUBLIC.findall(module.source)} & formulas().keys()
        if taken and module.name != vba.MODULE and module.kind.name == "standard":
            raise FileError(
                f"{name} has its own macro {min(taken)} in module {module.name}, and Excel could "
                "not tell it from xlrel's. Rename or delete that macro first."
            )


def attach(name: str, data: bytes) -> tuple[bytes, list[str]]:
    """An .xlsx or .xlsm as an .xlsm with current formulas, and what its owner should know."""
    changes = {
        "[Content_Types].xml": lambda xml: xml.replace(_PLAIN, _WITH_MACROS),
        "xl/workbook.xml": lambda xml: _with_live_print_areas(_with_argument_help(xml)),
    }
    with (
        _as_workbook(name, data),
        _scratch(name, "book.xlsm", _rewritten(data, changes, button.parts(data))) as (book, saved),
    ):
        if not book.has_vba_project():
            book.add_vba_project()
        _check_names(name, book)
        if vba.MODULE in book.module_names():
            book.set_module(vba.MODULE, vba.module_source())
        else:
            book.vba_project().add_module(vba.MODULE, vba.module_source())
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always")
            book.save(saved)
        unsigned = any("signature" in str(warning.message) for warning in raised)
        notes = ["The macros' signature no longer holds: sign them again."] if unsigned else []
        return saved.read_bytes(), notes


def add_in() -> bytes:
    with _scratch("the add-in", "xlrel.xlam", None) as (book, saved):
        book.vba_project().add_module(vba.MODULE, vba.module_source())
        book.save(saved)
        changes: _Changes = {"xl/workbook.xml": _with_argument_help, "_rels/.rels": _ribbon.linked}
        return _rewritten(saved.read_bytes(), changes, {_ribbon.PART: _ribbon.definition()})


def wrappers_in(name: str, data: bytes) -> str | None:
    """The source of our module in a workbook or add-in, if it has one."""
    with _as_workbook(name, data), _scratch(name, "book.xlsm", data) as (book, _):
        found = book.has_vba_project() and vba.MODULE in book.module_names()
        return book.get_module(vba.MODULE) if found else None


def is_current(source: str) -> bool:
    """Excel's editor changes letter case and spacing, so compare the version, DLL and names."""

    def marks(code: str) -> set[str]:
        pattern = r"written by xlrel \S+|xlwings\d\d-[\d.]+dll|public (?:function|sub) \w+\(.*\)"
        return set(re.findall(pattern, code.lower()))

    return marks(source) == marks(vba.module_source())
