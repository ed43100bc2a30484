"""The Plans table, and the rows of it that a lot is judged by."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlrel._schema import columns
from xlrel.cells.tables import Table
from xlrel.register._release import cells
from xlrel.register._release.contracts import reader_with_names
from xlrel.register._release.settling import settled
from xlrel.register._release.terms import PlanRow
from xlrel.register.candidates import product_key
from xlrel.register.model import Settings


class Plans:
    """`rows` has every row, in order. A faulty one costs the lots that it may be meant for."""

    def __init__(self, tables: Sequence[Table], settings: Settings) -> None:
        self.rows = _without_twins([row for table in tables for row in _rows(table, settings)])
        self._of_product: dict[str, dict[str, list[PlanRow]]] = defaultdict(dict)
        self.strays = [row for row in self.rows if row.fault and not row.product]
        for row in sorted(self.rows, key=lambda row: row.place.row or 0):
            tests = self._of_product[product_key(row.product)]
            tests.setdefault(row.test.casefold(), []).append(row)
        for revisions in (rows for tests in self._of_product.values() for rows in tests.values()):
            revisions.sort(key=lambda row: row.start or datetime.date.min)

    @property
    def products(self) -> list[str]:
        return list(self._of_product)

    def of(self, product: str | None) -> dict[str, list[PlanRow]]:
        """Each test's revisions, the oldest first."""
        return self._of_product.get(product_key(product), {})

    def chosen(
        self, product: str | None, made: datetime.date | None
    ) -> tuple[dict[str, PlanRow], bool]:
        """The row of each test, and whether Made selects them. If not, the nearest ones stand in.

        A test that was added after the lot was made is not asked of it.
        """
        tests = self.of(product)
        if made is None:
            is_dated = any(row.start for rows in tests.values() for row in rows)
            return {test: _or_fault(rows, rows[-1]) for test, rows in tests.items()}, not is_dated
        due = {test: [r for r in rows if (r.start or made) <= made] for test, rows in tests.items()}
        if not any(due.values()):
            return {test: _or_fault(rows, rows[0]) for test, rows in tests.items()}, False
        return {test: _or_fault(rows, rows[-1]) for test, rows in due.items() if rows}, True


def _or_fault(revisions: Sequence[PlanRow], chosen: PlanRow) -> PlanRow:
    """A row whose From cannot be read may be meant for any lot."""
    return next((row for row in revisions if "From" in row.stated), chosen)


def _rows(table: Table, settings: Settings) -> Iterator[PlanRow]:
    read = cells.Rows(table, columns.PLANS, Contract=reader_with_names(table.cells("Contract")))
    for_any_product = not any("Product" in stated for stated in read.stated)
    for number, (stated, faults) in enumerate(zip(read.stated, read.faults)):
        if for_any_product and "Product" in faults:  # as in a file that names no products
            del faults["Product"]
        product, test = stated.pop("Product", ""), stated.pop("Test", "")
        start, place = stated.pop("From", None), cells.place(table, number, "From", "Test")
        if "From" in faults:
            stated["From"] = None
        terms = settled(stated, settings)
        if terms.lacking and not faults:  # which each lot may still give for itself
            text = f"{terms.lacking[0]} is blank. Fill it in, or set one in Settings."
            yield PlanRow(product, test, start, stated, place, text)
            continue
        for name, text in () if faults else terms.objections:
            faults.setdefault(name, f"this test {text}")
        if not faults:
            words, method = terms.meaning, terms.by_column["Method"]
            if stated.get("Method", method) != method:
                words += " Required is blank, so the Method is not used."
            yield PlanRow(product, test, start, stated, place, words)
            continue
        name, text = next(iter(faults.items()))
        yield PlanRow(product, test, start, stated, cells.place(table, number, name), text, True)


def _without_twins(rows: list[PlanRow]) -> list[PlanRow]:
    alike: dict[object, list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        if row.test and "From" not in row.stated:
            alike[product_key(row.product), row.test.casefold(), row.start].append(number)
    for numbers in (numbers for numbers in alike.values() if len(numbers) > 1):
        for number in numbers:
            row, other = rows[number], rows[numbers[number == numbers[0]]]
            text = (
                f"row {other.place.row} has the same Product, Test and From. Give the newer of the "
                "two the From on which it starts."
            )
            rows[number] = row if row.fault else replace(row, meaning=text, fault=True)
    return rows
