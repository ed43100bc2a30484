"""The buttons through xlwings' DLL and COM, and the import shortcut under cmd.exe."""

from tests.support.buttons import example_register, lots_in, own_log

DROP = "Drop your spreadsheet here to import it.cmd"


def test_certificate_import_and_explain(pc, folder):
    register, log = example_register(folder), own_log(folder / "Журнал.csv", "Ж-1")
    certificate, imported, explained = pc.in_excel("other_buttons", register, "DS-411", log)
    assert certificate == [[], [pc.name_of(folder / "certificate-DS-411.xlsx")]]
    assert imported[1] == [pc.name_of(folder / "R&D-2.xlsm")], imported
    assert lots_in(folder / "R&D-2.xlsm")[-1] == "Ж-1"
    assert "cell A1 of Plan, which shows #NUM!" in explained[0][0], explained
    assert "reliability is 95" in explained[0][0]


def test_a_table_in_one_cell_says_so(pc):
    assert pc.in_excel("table_in_one_cell")[0][0].startswith("TABLE: select 2 rows and 6 columns")


def test_the_import_shortcut(pc, folder):
    assert "Drag one saved spreadsheet" in pc.double_click(pc.templates / DROP).said
    said = pc.double_click(pc.templates / DROP, own_log(folder / "R & D!.csv", "A")).said
    assert lots_in(folder / "R & D!-register.xlsm") == ["A"], said
