"""Everything that a saved register of format 2 shows, as the one table of REGISTER_VIEW.

Saved workbooks read this table by position, so add only at the end of `WORD_NAMES` or of a line.

- Words has the fields of `Overview` and of `Certificate`, each over `PIECES` cells, because Excel
  takes no more than 255 characters from a function.
- Rows has, for each row of Lots and then of Tests, the number of the line that speaks of it. The
  sheets therefore look up no names, and cannot confuse lots such as 007, 7 and A*. The numbers are
  packed into texts, since every cell that is passed back costs time.
- Products lists the products.
- Beside those three stand the `Line`s, first the ones that Results shows, and then the
  certificate's tests. The pooling proposal comes below them all.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from xlrel.cells import values
from xlrel.cells.tables import Table
from xlrel.cells.values import Cell, Rows
from xlrel.phrases import counted, shortened
from xlrel.register import tables
from xlrel.register.candidates import product_key
from xlrel.register.certificate import Certificate, Remarks, certificate, listed_tests
from xlrel.register.lots import NO_VERDICT, WITHHELD, LotResult
from xlrel.register.model import FaultyLot, Register
from xlrel.register.standing import Standing
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE

VERDICTS = (ACCEPT, TEST_MORE, REJECT, WITHHELD, NO_VERDICT)
ALL = "All"
PIECES, PIECE = 4, 240
DIGITS, PACKED = 4, 60  # digits of a line's number, and numbers to a cell
ROW_FAULTS = 30  # rows that get a line for their own fault; further ones show their lot's
WORDS, ROWS, PRODUCTS, FIRST_FIELD = range(4)
_STEP_ROOM, _MEANING_ROOM = 108, 212  # the characters that those cells can show
_HIGHEST_SHOWN = 0.999999  # 100.0000% would not fit its cell
_LIST_ROOM = 240
GROUP_FIGURES = 11  # the columns of a group before its words


class Line(NamedTuple):
    """What is said of one lot, or of one faulty row."""

    lot: str = ""
    product: str = ""
    verdict: str = ""
    next_step: str = ""
    tested: int | None = None
    failures: int | None = None
    lower_bound: float | None = None
    classical_bound: float | None = None
    required: float | None = None
    confidence: float | None = None
    method: str = ""
    remaining: int | None = None
    meaning: str = ""


class Overview(NamedTuple):
    """Each `..._start` counts the lines, or the cells of Rows, that come before that part."""

    fault: str = ""
    counts: str = ""
    to_test: str = ""
    notice: str = ""
    certificate_notice: str = ""
    lots_shown: int = 0
    products: int = 0
    test_rows_start: int = 0
    tests_start: int = 0
    tests: int = 0
    groups_start: int = 0
    groups: int = 0


WORD_NAMES = (*Overview._fields, *Certificate._fields)
LINE_HEADERS = tuple(name.replace("_", " ").capitalize() for name in Line._fields)
HEADERS = ("Words", "Rows", "Products", *LINE_HEADERS)
_UNLISTED = Line(verdict=NO_VERDICT, next_step="This row names no lot of the Lots sheet.")


@dataclass(frozen=True)
class Choices:
    """What Results is narrowed to, and the lot on the certificate."""

    verdict: str | None = None
    product: str | None = None
    lot: str | None = None

    def shows(self, line: Line) -> bool:
        pairs = ((self.verdict, line.verdict), (self.product, line.product))
        return all(
            not chosen or product_key(chosen) in (product_key(ALL), product_key(own))
            for chosen, own in pairs
        )


def refused(why: str) -> Rows:
    """The view of a register that cannot be read at all."""
    return _table(Overview(why, certificate_notice=why), Certificate(), [], [], [], [])


def view(register: Register, now: Standing, lots: Table, tests: Table, choices: Choices) -> Rows:
    every = list(map(_line, now.lots))
    shown: list[Line] = []
    hidden: list[Line] = []
    for line in every:
        (shown if choices.shows(line) else hidden).append(line)
    lines = [*shown, *hidden, _UNLISTED]
    numbers = {line.lot.casefold(): number for number, line in enumerate(lines, 1)}
    test_names = _names(tests)
    lot_rows = _packed(lots, _names(lots), numbers, lines)
    test_rows = _packed(tests, test_names, numbers, lines)
    products = {product_key(line.product): line.product for line in reversed(every) if line.product}

    name = (choices.lot or "").casefold()
    chosen = next((lot for lot, line in zip(now.lots, every) if line.lot.casefold() == name), None)
    page = certificate(chosen, register) if chosen else Certificate()
    log = _log(chosen, tests, test_names) if isinstance(chosen, LotResult) else []

    groups = tables.group_rows(now.groups, register.settings.test_cost)
    cut_short = [lot.fault for lot in register.faulty if len(lot.fault) > _STEP_ROOM]
    overview = Overview(
        fault=_stray(register.strays),
        counts=_counts(every, len(shown)),
        to_test=_to_test(now, {line.lot for line in shown}),
        notice=_first_of([*cut_short, *register.notices]),
        certificate_notice=_certificate_notice(choices.lot, chosen),
        lots_shown=len(shown),
        products=len(products),
        test_rows_start=len(lot_rows),
        tests_start=len(lines),
        tests=len(log),
        groups=len(groups),
    )
    offered = [ALL, *sorted(products.values(), key=str.casefold)]
    return _table(overview, page, lot_rows + test_rows, offered, [*lines, *log], groups)


def _line(result: LotResult | FaultyLot) -> Line:
    if isinstance(result, FaultyLot):
        step, meaning = (shortened(result.fault, room) for room in (_STEP_ROOM, _MEANING_ROOM))
        return Line(result.name, result.product or "", NO_VERDICT, step, meaning=meaning)
    lot = result.lot
    return Line(
        lot.name,
        lot.product or "",
        result.judgement.verdict,
        result.next_step + " Note the warning on Results." * bool(_warnings(result)),
        result.tested,
        result.failures,
        _not_rounded_up(result.lower_bound, lot.required),
        result.classical.lower_bound if result.classical else None,
        lot.required,
        lot.confidence,
        lot.method,
        result.remaining,
        _meaning(result),
    )


def _not_rounded_up(bound: float | None, required: float) -> float | None:
    """A cell would show 89.996% as 90.00%, beside a verdict that 90% is not proven."""
    if bound is not None and bound < required <= round(bound, 4):
        return math.floor(bound * 10_000) / 10_000
    return bound and min(bound, _HIGHEST_SHOWN)


def _warnings(result: LotResult) -> list[str]:
    """Those of a withheld lot would only hide why it is withheld."""
    return [] if result.judgement.verdict == WITHHELD else result.warnings


def _meaning(result: LotResult) -> str:
    """As much as fits a row of Results. The sentence gives way before a warning does."""
    warning = f"Warning: {' '.join(result.warnings)}" if _warnings(result) else ""
    whole = f"{result.sentence} {warning}".strip()
    if len(whole) <= _MEANING_ROOM:
        return whole
    more = " More on the Certificate."
    return shortened(warning or whole, _MEANING_ROOM - len(more)) + more


def _names(table: Table) -> list[str]:
    """The lot that each row names, in the form that names are compared in."""
    cells = table.cells("Lot")
    known = {cell: _text(cell).casefold() for cell in set(cells)}
    return list(map(known.__getitem__, cells))


def _text(cell: Cell) -> str:
    return "" if values.is_blank(cell) or values.is_broken(cell) else values.label(cell)


def _packed(
    table: Table, names: Sequence[str], numbers: Mapping[str, int], lines: list[Line]
) -> list[str]:
    """The line of each row under the header. Faulty rows get theirs added to `lines`."""
    written = {name: f"{numbers.get(name, numbers['']):0{DIGITS}}" for name in set(names)}
    found = [" " * DIGITS] * len(table.grid.rows)
    for row, name in zip(table.lines, names):
        found[row] = written[name]
    for row, fault in list(dict(reversed(table.faults)).items())[-ROW_FAULTS:]:
        lines.append(Line(verdict=NO_VERDICT, next_step=shortened(fault, _STEP_ROOM)))
        found[row] = f"{len(lines):0{DIGITS}}"
    starts = range(table.header + 1, max(len(found), table.header + 2), PACKED)
    return ["".join(found[start : start + PACKED]) for start in starts]


def _log(result: LotResult, tests: Table, names: Sequence[str]) -> Rows:
    log, name = result.lot.log, result.lot.name.casefold()
    rows = [tests.grid.rows[line] for line, own in zip(tests.lines, names) if own == name]
    titles = [values.tidy(str(title)).casefold() for title in tests.titles]
    columns = [titles.index(title) if title in titles else None for title in Remarks._fields]
    remarks = [Remarks(*("" if at is None else _text(row[at]) for at in columns)) for row in rows]
    # Where the reader has left a row out, a remark could end up beside the wrong test.
    return listed_tests(log, remarks if len(remarks) == len(log) else [Remarks()] * len(log))


def _first_of(messages: Sequence[str]) -> str:
    more = f" ({len(messages) - 1:,} more after this.)" if len(messages) > 1 else ""
    return messages[0] + more if messages else ""


def _stray(strays: Sequence[str]) -> str:
    return f"No lot is accepted until this is mended. {_first_of(strays)}" if strays else ""


def _counts(lines: Sequence[Line], shown: int) -> str:
    if not lines:
        return "No lots yet. List them on the Lots sheet."
    found = Counter(line.verdict for line in lines)
    order = dict.fromkeys([*VERDICTS, *found])
    counts = ", ".join(f"{found[verdict]:,} {verdict}" for verdict in order if found[verdict])
    narrowed = f" Narrowed to {shown:,} of them." if shown < len(lines) else ""
    return f"{counted(len(lines), 'lot')}: {counts}.{narrowed}"


def _to_test(now: Standing, shown: set[str]) -> str:
    """The shown lots that further tests can settle, the nearest to acceptance first."""
    items: list[tuple[int, str]] = []
    hours = []
    for result in now.lots:
        if isinstance(result, FaultyLot) or result.judgement.verdict != TEST_MORE:
            continue
        name, more, left = result.lot.name, result.judgement.more_tests, result.remaining
        if name in shown and result.more_hours:
            hours.append(f"{name} ({result.more_hours:,.0f} hours)")
        elif name in shown and more and (left is None or more <= left):
            items.append((more, name))
    names = [f"{name} ({more:,} more)" for more, name in sorted(items)] + hours
    words = f"Test next: {', '.join(names)}." if names else ""
    if len(words) > _LIST_ROOM:
        words = f"{counted(len(names), 'lot')} need tests: choose {TEST_MORE} below to see them."
    saved = sum(group.tests_saved for group in now.groups)
    return f"{words} Pooling could save {counted(saved, 'test')}.".strip() if saved else words


def _certificate_notice(name: str | None, lot: LotResult | FaultyLot | None) -> str:
    if name is None:
        return "Choose a lot in the yellow cell."
    return "" if lot else f"Lot {name} is not on the Lots sheet. Choose one from the list."


def _pieces(word: Cell, count: int = PIECES) -> list[Cell]:
    if not isinstance(word, str):
        return [word, *[None] * (count - 1)]
    text = shortened(word, count * PIECE)
    return [text[start : start + PIECE] for start in range(0, count * PIECE, PIECE)]


def _table(
    overview: Overview,
    page: Certificate,
    rows: Sequence[str],
    products: Sequence[str],
    lines: Sequence[Sequence[Cell]],
    groups: Rows,
) -> Rows:
    height = max(len(WORD_NAMES) * PIECES, len(rows), len(products), len(lines))
    fields = (*overview._replace(groups_start=height), *page)
    words = [piece for word in fields for piece in _pieces(word)]
    table: Rows = [list(HEADERS)]
    table += [[*side, *(line or ())] for *side, line in zip_longest(words, rows, products, lines)]
    for group in groups:
        meaning, warnings = group[GROUP_FIGURES : GROUP_FIGURES + 2]
        table.append([*group[:GROUP_FIGURES], *_pieces(meaning, 2), *_pieces(warnings, 2)])
    return [row + [None] * (len(HEADERS) - len(row)) for row in table]
