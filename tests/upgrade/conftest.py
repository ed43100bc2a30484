import pytest

from xlrel.workbooks.templates import lot_register


@pytest.fixture(autouse=True)
def small_template(monkeypatch):
    monkeypatch.setattr(lot_register, "MOST_LOTS", 20)
    monkeypatch.setattr(lot_register, "MOST_TESTS", 50)
