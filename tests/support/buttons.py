"""Files for the tests of the buttons."""

import openpyxl

from xlrel.workbooks import catalogue

HEAD = "Lot,Date,Required,Confidence,Tested,Failures\n"


def example_register(folder):
    (path := folder / "R&D.xlsx").write_bytes(catalogue.packaged("lot-register", True))
    return path


def own_log(path, *lots):
    path.write_text(HEAD + "".join(f"{lot},2026-03-02,90%,90%,22,0\n" for lot in lots), "utf-8")
    return path


def lots_in(register):
    from xlrel import assess

    return assess(register).lots["lot"].tolist()


def answer(table, **answers):
    """Chooses under Read as, on the lines with these names."""
    book = openpyxl.load_workbook(table)
    rows = [list(row) for row in book.active.iter_rows()]
    head = next(row for row in rows if "Read as" in [cell.value for cell in row])
    name, meaning = ([cell.value for cell in head].index(title) for title in ("Name", "Read as"))
    for row in rows:
        if row[name].value in answers:
            row[meaning].value = answers[row[name].value]
    book.save(table)
