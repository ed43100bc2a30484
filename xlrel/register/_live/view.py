"""From the judged register to the table that its workbook shows."""

from collections.abc import Mapping, Sequence
from itertools import repeat

from xlrel.cells.tables import Table
from xlrel.cells.values import Cell, Rows
from xlrel.phrases import counted, shortened
from xlrel.register._live import certificate, lines, pull_list, regrouping, to_do
from xlrel.register._live.table import EACH_TEST, Beside, Line, Words, laid_out
from xlrel.register._live.workbook import Asked
from xlrel.register._release.terms import NOT_READY
from xlrel.register.candidates import product_key
from xlrel.register.intake.listing import Listed
from xlrel.register.lots import NO_VERDICT
from xlrel.register.model import Register
from xlrel.register.sheets import Sheets
from xlrel.register.standing import Standing
from xlrel.register.view import ALL, DIGITS, PACKED, ROW_FAULTS, _first_of, _names, _stray

_STEP_ROOM, _PLAN_ROOM, _CELL = 125, 200, 250  # characters that those cells can show
_UNLISTED = Beside("", NOT_READY, NO_VERDICT, "This row names no lot of the Lots sheet.")


def refused(why: str) -> Rows:
    """The view of a register that cannot be read at all."""
    words = Words(why, certificate_notice=why, pull_list_notice=why)
    return laid_out(words, {})


def _chosen(choice: str | None, *own: str) -> bool:
    return not choice or product_key(choice) in map(product_key, (ALL, *own))


def _offered(register: Register) -> tuple[list[str], dict[str, tuple[int, int]]]:
    """Every product's tests in one list, and each product's first place and count in it."""
    tests: dict[str, dict[str, None]] = {}
    for row in register.plans:
        tests.setdefault(product_key(row.product), {})[row.test] = None
    planned = set(tests)
    for lot in register.lots:
        if (key := product_key(lot.product)) not in planned:
            tests.setdefault(key, {}).update((one.test, None) for one in lot._tests if one.test)
    offered: list[str] = []
    places = {}
    for key, names in tests.items():
        if names:
            places[key] = len(offered), len(names)
            offered += [shortened(name, _CELL) for name in names if name]
    return offered, places


def _beside(lot: lines.Listed, places: Mapping[str, tuple[int, int]]) -> Beside:
    return Beside(
        shortened(lines.name(lot), _CELL),
        lines.release(lot),
        lines.verdict(lot),
        lines.fitted(lines.step(lot), _STEP_ROOM),
        *places.get(product_key(lines.product(lot)), ()),
    )


class _Rows:
    """Which `Beside` stands beside each typed row."""

    def __init__(self, besides: list[Beside], names: Sequence[str]) -> None:
        self.besides = [*besides, _UNLISTED]
        self._numbers = {name.casefold(): f"{n:0{DIGITS}}" for n, name in enumerate(names, 1)}
        self._unlisted = f"{len(self.besides):0{DIGITS}}"
        self.packed: list[str] = []

    def _new(self, beside: Beside) -> str:
        self.besides.append(beside)
        return f"{len(self.besides):0{DIGITS}}"

    def add(self, tables: Sequence[Table], meanings: Mapping[int, str] | None = None) -> int:
        """Returns where the table's rows start. Plans have `meanings`, by their sheet row."""
        start = len(self.packed)
        for table in tables:
            found = [" " * DIGITS] * len(table.grid.rows)
            if meanings is None:
                numbers = map(self._numbers.get, _names(table), repeat(self._unlisted))
                for line, number in zip(table.lines, numbers):
                    found[line] = number
            for line, fault in list(dict(reversed(table.faults)).items())[-ROW_FAULTS:]:
                if line >= 0:
                    step = lines.fitted(fault, _STEP_ROOM)
                    found[line] = self._new(Beside("", NOT_READY, NO_VERDICT, step))
            for row, meaning in (meanings or {}).items():
                words = shortened(meaning, _PLAN_ROOM)
                found[row - table.grid.top - 1] = self._new(Beside(next_step=words))
            starts = range(table.header + 1, len(found), PACKED)
            self.packed += ["".join(found[at : at + PACKED]) for at in starts]
        self.packed.append("")  # for a table with no rows
        return start


def _results(lots: Sequence[lines.Listed], asked: Asked) -> tuple[list[Line], int]:
    """The lines of as many lots as there is room for, and the number of those lots."""
    found: list[Line] = []
    for number, lot in enumerate(lots):
        its = lines.by_test(lot) if asked.detail == EACH_TEST else [lines.of_lot(lot)]
        if len(found) + len(its) > asked.results_room:
            return found, number
        found += its
    return found, len(lots)


def _find(lots: Sequence[lines.Listed], name: str | None) -> tuple[lines.Listed | None, str]:
    """The lot, or else why there is none."""
    if name is None:
        return None, "Choose a lot in the yellow cell."
    for lot in lots:
        if lines.name(lot).casefold() == name.casefold():
            return lot, ""
    return None, f"Lot {name} is not on the Lots sheet. Choose one from the list."


def view(
    register: Register,
    listed: Sequence[Listed],
    now: Standing,
    sheets: Sheets,
    asked: Asked,
    notices: Sequence[str] = (),
) -> Rows:
    offered, places = _offered(register)
    rows = _Rows([_beside(lot, places) for lot in now.lots], list(map(lines.name, now.lots)))
    rows.add(sheets.lots)
    meanings = {row.place.row: row.meaning for row in register.plans if row.place.row}
    starts = rows.add(sheets.tests), rows.add(sheets.plans, meanings), rows.add(sheets.decisions)
    products = {product_key(name): name for name in map(lines.product, now.lots[::-1]) if name}

    of_product = [lot for lot in now.lots if _chosen(asked.product, lines.product(lot))]
    chosen = [
        lot for lot in of_product if _chosen(asked.state, lines.release(lot), lines.verdict(lot))
    ]
    results, shown = _results(chosen, asked)
    narrowed = f" Only {shown:,} of them are shown." if shown < len(now.lots) else ""
    if shown < len(chosen):
        narrowed += " Choose a Product or a Release for the rest."
    tasks, left = to_do.page(register, of_product, asked.on, asked.room)
    if len(of_product) < len(now.lots):
        left = f"For {asked.product}, as chosen on Results. {left}"

    certified, no_certificate = _find(now.lots, asked.certified)
    printed, banner = (
        certificate.page(certified, register, listed, asked.on, asked.room)
        if certified
        else ([], "")
    )
    pulled, no_pull = _find(now.lots, asked.pulled)
    items, how = pull_list.page(pulled, asked.room) if pulled else ([], no_pull)
    groups = regrouping.page(now, register.settings, asked.room)

    settings, faults = register.settings, [lot.fault for lot in register.faulty]
    faults += to_do.of_no_lot(register)
    words = Words(
        fault=_stray(register.strays),
        notice=_first_of([*notices, *dict.fromkeys(faults), *register.notices]),
        counts=f"{lines.counts(now.lots)}{narrowed} Judged on {asked.on}.",
        to_do=left,
        in_all=f"{counted(len(now.lots), 'lot')} in all, with "
        f"{counted(sum(map(len, sheets.tests)), 'row')} of tests. Judged on {asked.on}.",
        lots_shown=len(results),
        products=len(products),
        test_rows_start=starts[0],
        plan_rows_start=starts[1],
        decision_rows_start=starts[2],
        to_do_lines=len(tasks),
        certificate_lines=len(printed),
        pull_list_lines=len(items),
        regrouping_lines=len(groups),
        letterhead=", ".join(filter(None, (settings.company, settings.site))),
        release=lines.release(certified) if certified else "",
        banner=banner,
        verdict=lines.verdict(certified) if certified else "",
        certificate_notice=no_certificate,
        pull_list_notice=how,
    )
    lists: dict[str, Sequence[Cell]] = {
        "Rows": rows.packed,
        "Products": [
            ALL,
            *(shortened(n, _CELL) for n in sorted(products.values(), key=str.casefold)),
        ],
        "Offered": offered,
        "To do": tasks,
        "Certificate": printed,
        "Pull list": items,
        "Regrouping": groups,
    }
    return laid_out(words, lists, results, rows.besides)
