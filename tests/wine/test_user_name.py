"""A user called Иван on a Western Windows, whose name no ANSI call can spell."""

import shutil

from tests.support.registers import DATA

NAME = "Реестр R&D 100%PATH%"


def test_the_formulas_answer(ivans_pc):
    seen = ivans_pc.in_excel("calculate", [["NCRIT", 0.9, 0.9]])
    assert seen["results"] == [22] and not seen["moved"]
    assert b"%USERPROFILE%" in ivans_pc.settings.read_bytes()


def test_the_button_reports_beside_the_workbook_or_for_onedrive_in_documents(ivans_pc):
    pc = ivans_pc
    folder, documents = pc.home / "Лоты", pc.home / "Documents"
    reports = [place / f"{NAME}-report.xlsx" for place in (folder, documents)]
    shutil.rmtree(folder, ignore_errors=True)
    reports[1].unlink(missing_ok=True)
    folder.mkdir()
    book = shutil.copy(DATA / "register-format-1.xlsx", folder / f"{NAME}.xlsx")
    (empty := folder / "empty.csv").write_text("Lot,Tested,Failures\nA,5,9\n")
    *made, refused = pc.in_excel(
        "make_report", [[book, ""], [book, "https://example.invalid/Documents"], [empty, ""]]
    )
    assert [opened[0] for _, opened in made] == list(map(pc.name_of, reports))
    assert refused[0][0].startswith("No report was made.")
    assert refused[1] == [pc.name_of(folder / "empty.answers.xlsx")]
    assert list(pc.home.glob(f"**/{NAME}.xlsx")) == [book]


def test_the_check_shortcut_runs_and_uninstall_clears_up(ivans_pc):
    pc = ivans_pc
    assert "No problem found" in pc.double_click(pc.templates / "Check xlrel.cmd").said
    assert pc.xlrel("uninstall").code == 0
    assert not pc.templates.exists() and not pc.settings.exists()
