from xlrel._schema import columns
from xlrel._schema.findings import Finding, Place, Severity, review_id


def test_no_table_declares_a_column_twice():
    declared = [(column.table, column.name) for column in columns.COLUMNS]
    assert len(declared) == len(set(declared))


def test_a_finding_names_its_first_cells_and_counts_the_rest():
    places = tuple(Place("log.csv", row, "C") for row in range(2, 9))
    found = Finding("trial", Severity.REVIEW, "Read this.", places)
    assert str(found) == "log.csv, cell C2, C3, C4, C5, C6 and 2 more: Read this."


def test_an_item_keeps_its_id_only_while_it_shows_the_same():
    assert review_id("note", ["A", "wet"]) == review_id("note", ["A", "wet"])
    assert review_id("note", ["A", "wet"]) != review_id("note", ["A", "wet, cracked"])
