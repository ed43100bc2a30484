"""The released parts of upgrade still fit together."""

from tests.support.registers import text_files
from xlrel.register.loading import load
from xlrel.workbooks.register.inputs import Contents
from xlrel.workbooks.templates import lot_register
from xlrel.workbooks.upgrade import checking, rows


def test_moved_rows_fill_a_register_by_position():
    log = "Lot,Test,Tested,Failures,Inspector\nA,Firing,22,0,QA\nA,Burst,12,1,QA"
    loaded = load(text_files(log), 0.9, 0.9)
    moved = rows.move(loaded)
    assert moved.tests.rows[0][3:5] == [22, 0] and moved.tests.extra_titles == ["Inspector", "Test"]
    settings = {"Required": 0.9, "Confidence": 0.9}
    extra = moved.lots.extra_titles, moved.tests.extra_titles
    book = lot_register.filled(Contents(moved.lots.rows, moved.tests.rows, settings, *extra), 9, 9)
    checking.check(loaded.register, book.to_bytes(), ())
