"""xlwings' converters, and the files that hold the VBA."""

import datetime
import io
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyvbaanalysis import analyze_office_file

from tests.support import windows
from tests.support.contents import parts
from tests.support.examples import assert_matches
from tests.support.registers import LOTS, workbook
from xlrel import FileError
from xlrel.cli import main
from xlrel.formulas.registry import formulas
from xlrel.hosts.excel import package, vba

KEYWORDS = """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur
    cdate cdbl cdec cint circle clng close const csng cstr currency cvar cverr date debug
    decimal declare dim do doevents double each else elseif empty end endif enum eqv erase event
    exit false fix for friend function get global gosub goto if imp implements in input inputb
    int integer is lbound len lenb let like local lock long longlong longptr loop lset me mod
    new next not nothing null on open option optional or paramarray preserve print private pset
    public put raiseevent redim rem resume return rset scale seek select set sgn shared single
    spc static stop string sub tab then to true type typeof ubound unlock until variant wend
    while with withevents write xor
"""
RESERVED = set(KEYWORDS.split())


def udf(xlpy, name, *cells):
    return xlpy.CallUDF("xlrel.udfs", name, cells)


def modules(path):
    found = VBA_Parser(str(path)).extract_macros()
    return {Path(name).stem: code for _, _, name, code in found}


@pytest.mark.parametrize("name", formulas())
def test_every_formula_through_xlwings(xlpy, name):
    formula = formulas()[name]
    cells = list(windows.as_com(list(formula.example.cells)))
    for left_out in (None, windows.MISSING):
        result = udf(xlpy, name, *cells, *[left_out] * (len(formula.arguments) - len(cells)))
        one_row = formula.example.at and not isinstance(result[0], (list, tuple))
        assert_matches(formula.example, [result] if one_row else result)


@pytest.mark.parametrize("cell", [-2146826246, -2146826243, -2146826238, 2.7, True])
def test_errors_and_fractions_are_not_read_as_a_default(xlpy, cell):
    assert udf(xlpy, "NCRIT", 0.9, 0.9, cell) == vba.REFUSED
    assert udf(xlpy, "WHY_ERROR", "NCRIT", 0.9, 0.9, cell).startswith("failures is")


def test_shapes_dates_and_long_text_survive_the_converters(xlpy):
    assert udf(xlpy, "NCRIT", ((0.9,), (0.95,)), 0.9) == [[22], [45]]
    assert udf(xlpy, "WELCH_TEST", ((1.0,), (-2146826281,), (3.0,)), (1.0, 2.0)) == vba.REFUSED
    assert "2025-01-31" in udf(xlpy, "XLREL_STATUS", datetime.datetime(2025, 1, 31))
    lots = (("Lot", "Required", "Confidence"), ("x" * 300, 0.9, 0.9))
    assert len(udf(xlpy, "REGISTER_LOTS", lots, (("Lot", "Result"),))[1][0]) == 255


@pytest.fixture(params=["book.xlsm", "xlrel.xlam"])
def with_macros(request):
    path = Path(request.param)
    if path.suffix == ".xlam":
        path.write_bytes(package.add_in())
    else:
        assert main(["new", "lot-register", str(path)]) == 0
    return path


def test_the_vba_reads_back_and_passes_static_checks(with_macros):
    code = modules(with_macros)[vba.MODULE]
    assert code.split() == vba.module_source().split()
    assert re.findall(r"Public Function (\w+)", code) == list(formulas())
    assert code.count(".VB_Description = ") == len(formulas())
    assert max(map(len, code.splitlines())) < 1023
    found = analyze_office_file(str(with_macros))[vba.MODULE]
    assert [problem.message for problem in found if problem.severity.value == "error"] == []
    described = ElementTree.fromstring(parts(with_macros.read_bytes())["xl/workbook.xml"])
    assert len(described.findall(".//{*}argumentDescriptions")) == len(formulas())


def test_argument_names_are_legal_in_vba():
    for formula in formulas().values():
        assert not {a.name for a in formula.arguments} & {*RESERVED, formula.name.lower()}


def own_workbook(macro):
    """An .xlsm with the user's macro and wrappers from another version."""
    Path("mine.xlsm").write_bytes(package.attach("mine.xlsx", workbook(Lots=LOTS).read_bytes())[0])
    with ExcelFile("mine.xlsm") as book:
        book.set_module(vba.MODULE, vba.module_source().replace("0.37.8", "0.30.0"))
        book.vba_project().add_module("Mine", macro)
        book.save()
    return Path("mine.xlsm").read_bytes()


def test_attach_refreshes_the_wrappers_and_keeps_everything_else():
    before = own_workbook('Sub Greet()\r\n    MsgBox "hello"\r\nEnd Sub\r\n')
    assert not package.is_current(package.wrappers_in("mine.xlsm", before))
    assert main(["attach", "mine.xlsm"]) == 0
    after = Path("mine-xlrel.xlsm").read_bytes()
    assert Path("mine.xlsm").read_bytes() == before
    assert [name for name, data in parts(before).items() if parts(after)[name] != data] == [
        "xl/vbaProject.bin"
    ]
    assert modules("mine-xlrel.xlsm")["Mine"] == modules("mine.xlsm")["Mine"]
    assert package.is_current(modules("mine-xlrel.xlsm")[vba.MODULE])


def test_attach_turns_an_xlsx_into_an_xlsm():
    assert main(["attach", str(workbook(Lots=LOTS)), "--out", "new.xlsm"]) == 0
    assert b"macroEnabled" in parts(Path("new.xlsm").read_bytes())["[Content_Types].xml"]
    assert [list(row) for row in openpyxl.load_workbook("new.xlsm")["Lots"].values] == LOTS


def test_the_registers_print_areas_follow_the_rows_in_use():
    assert main(["new", "lot-register", "book.xlsm"]) == 0
    book = ElementTree.fromstring(parts(Path("book.xlsm").read_bytes())["xl/workbook.xml"])
    areas = [name.text for name in book.iterfind(".//{*}definedName[@name='_xlnm.Print_Area']")]
    live = r"Tests!\$A\$1:INDEX\(Tests!\$(\w+):\$\1,Tests!Last_printed_row\)"
    assert any(re.fullmatch(live, area) for area in areas)


def test_attach_refuses_a_macro_with_a_formulas_name():
    with pytest.raises(FileError, match="own macro NCRIT in module Mine"):
        package.attach("mine.xlsm", own_workbook("Function NCrit(x)\r\nEnd Function\r\n"))


def test_attach_refuses_a_damaged_workbook():
    damaged = io.BytesIO()
    with zipfile.ZipFile(damaged, "w") as archive:
        for name, data in parts(workbook(Lots=LOTS).read_bytes()).items():
            archive.writestr(name, data.replace(b"<sheets>", b"<sheets>\x9a"))
    with pytest.raises(FileError, match="damaged"):
        package.attach("mine.xlsx", damaged.getvalue())


def test_attach_says_how_to_save_a_strict_workbook():
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    strict = io.BytesIO()
    with zipfile.ZipFile(strict, "w") as archive:
        for name, data in parts(workbook(Lots=LOTS).read_bytes()).items():
            archive.writestr(name, data.replace(usual, b"purl.oclc.org/ooxml/spreadsheetml/main"))
    with pytest.raises(FileError, match=r"Strict Open XML.*Save As"):
        package.attach("mine.xlsx", strict.getvalue())
