"""All of the Excel route that can run without Excel."""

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
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue
from pyvbaanalysis import analyze_office_file

from tests.support import windows
from tests.support.contents import parts
from tests.support.examples import assert_matches
from tests.support.registers import LOTS, workbook
from xlrel import FileError
from xlrel.cli import main
from xlrel.formulas.registry import formulas
from xlrel.hosts.excel import package, vba

RESERVED = {"scale", "type", "date", "input", "single", "currency", "fix", "len", "option", "to"}


@pytest.fixture(scope="module")
def xlpy():
    with windows.com_server() as server:
        yield server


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


def runnable_source():
    """The module without what the interpreter lacks: DLLs, files, Caller and help attributes."""
    source = vba.module_source().replace("Application.Caller", "Empty")
    for pattern, stand_in in {
        r"(?s)Private Function XLPy\(\).*?End Function": "",
        r"If GetConfigFromFile\(Environ.* Then": 'found = "python"\r\nIf True Then',
        r"Option Explicit": "Option Explicit\r\nPrivate XLPy As Object",
        r"Attribute \w+\..*| 'Adjust .*": "",
    }.items():
        source = re.sub(pattern, stand_in, source)
    return source + "Public Sub Connect(given)\r\nSet XLPy = given\r\nEnd Sub\r\n"


@pytest.fixture
def excel(xlpy):
    """The wrappers in pyOpenVBA's VBA interpreter, joined to xlwings in place of its DLL."""

    def to_python(value):
        if isinstance(value, VBAArray):
            (top, bottom), (left, right) = value.bounds
            rows = range(top, bottom + 1)
            return tuple(
                tuple(to_python(value.get([r, c])) for c in range(left, right + 1)) for r in rows
            )
        if isinstance(value, VBAErrorValue):
            return value.number - 2146828288
        return None if value is EMPTY else value if isinstance(value, str) else float(value)

    class Python(VBAObject):
        @method
        def CallUDF(self, module, name, cells, book, caller):
            return xlpy.CallUDF(module, name, [to_python(cell) for cell in cells.items])

    app = ExcelApplication()
    app.add_workbook()
    app.add_module(runnable_source(), name=vba.MODULE)
    app.connect = lambda: app.run("Connect", Python())
    return app


def test_the_wrappers_run(excel):
    assert excel.evaluate("CStr(NCRIT(0.9, 0.9))") == "Error 2015"  # no Python: #VALUE!
    excel.connect()
    for cell, value in {"A1": 0.9, "B2": 1, "B3": 2, "B4": 4, "C2": 3, "C3": 9}.items():
        excel.sheet(1).set_value(cell, value)
    assert excel.evaluate('NCRIT(Range("A1"), 0.9)') == 22
    assert excel.evaluate('NCRIT(Range("A1"), 0.9, Range("Z9"))') == 22
    assert excel.evaluate("CStr(NCRIT(95, 0.9))") == "Error 2036"  # #NUM!
    assert excel.evaluate('IsError(WELCH_TEST(Range("B2:B3,B4"), Range("C2:C3")))') is True
    assert 0 < excel.evaluate('WELCH_TEST(Range("B:B"), Range("C1:C9"))') < 1


@pytest.mark.parametrize(("given", "sent"), [("B:B", "$B$1:$B$4"), ("B2:B9", "$B$2:$B$9")])
def test_only_whole_columns_are_cut_down(given, sent):
    app = ExcelApplication()
    app.add_workbook()
    app.sheet(1).set_value("B4", 1)
    source = runnable_source().replace(".Value2", ".Address")
    app.add_module(source.replace("Private Function XlrelCells", "Function XlrelCells"))
    assert app.evaluate(f'XlrelCells(Range("{given}"))') == sent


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


def test_no_workbook_can_choose_what_is_started():
    code = "\n".join(line for line in vba.module_source().splitlines() if line.strip()[:1] != "'")
    assert not re.search(
        r"ActiveWorkbook|Workbook\.(FullName|Path)|\.Sheets|GetConfigFromSheet", code
    )
    assert re.findall(
        r'GetConfigFromFile\(Environ\("USERPROFILE"\)|GetConfigFromFile\((?!sFile)', code
    ) == ['GetConfigFromFile(Environ("USERPROFILE")']
    assert '" -P -B -c ' in code and 'PYTHONPATH = "false;' in code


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
