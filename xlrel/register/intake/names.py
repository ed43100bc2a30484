"""Doubtful lots: two names that may be one lot, and one name that may be two."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Iterator, Sequence

from xlrel.cells import values, words
from xlrel.cells.layout.answers import IGNORE, Answer
from xlrel.cells.layout.columns import is_nothing
from xlrel.cells.layout.titles import read_title
from xlrel.register.intake._found import Found, doubt, fault, record
from xlrel.register.intake.listing import Listed, Part, stored_name
from xlrel.register.sheets import Sheets

# Cyrillic and Greek letters that look Latin, and the letter O, which looks like a zero.
_LOOK_ALIKE = str.maketrans("авекмнорстухіјѕαβεζηικμνορτυχo", "abekmh0pctyxijsabezhikmn0ptyx0")
_ONE = re.compile(r"(?<=\d)[il](?=\d)|(?<=-)[il](?=\d)")
_DECIMAL_POINT = re.compile(r"(?<=\d)[.,](?=\d)")
_JOINED = re.compile(r" ?[+&,;/] ?| and | to ")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d", re.IGNORECASE)
_FILLER = re.compile(r"[^\w+·]|_")


def _stem(name: str) -> str:
    """The name without a word before it such as Lot, or one after it such as retest."""
    parts = re.split(r"[\s()\[\]]+|-(?=[^\W\d]{4})", name.strip("()[] "))
    if len(parts) > 1 and read_title(parts[0]).meaning == "Lot":
        parts = parts[1:]
    while len(parts) > 1 and not parts[-1].isdigit():
        if not words.cues(parts[-1]) & {"retest", "void"}:
            break
        parts.pop()
    return " ".join(parts)


def _skeleton(name: str) -> str:
    bare = name.rstrip("¹²³⁴") or name
    text = unicodedata.normalize("NFKC", bare if bare.isalnum() else _stem(bare)).casefold()
    text = _ONE.sub("1", _DECIMAL_POINT.sub("·", text))
    return _FILLER.sub("", text).translate(_LOOK_ALIKE) or name


def _are_apart(first: str, second: str) -> bool:
    """1-12 and 11-2 are two lots, although only the place of a dash tells them apart."""
    one, two = (re.findall(r"\d+", name) for name in (first, second))
    return len(one) == len(two) > 1 and one != two and "".join(one) == "".join(two)


def check_names(sheets: Sheets, lots: Sequence[Listed]) -> None:
    for rule in (_two_owners, _odd_names, _lost_zeros, _look_alikes):
        record(rule(sheets, lots))


def _two_owners(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    tables = {t for t in sheets.tables if t.layout.sections or t.layout.meaning("Supplier")}
    for lot in lots if tables else ():
        for part in lot.named:
            if len(part.rows) > 1 and part.table in tables:
                yield from _owners(lot, part)


def _look_alikes(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    if sheets.answers is None or all(lot.table.layout.own for lot in lots):
        return
    first: dict[object, Listed] = {}
    for lot in lots:
        if lot.table.layout.own or sheets.answers.lot(lot.name):
            first.setdefault(_skeleton(lot.name), lot)
            continue
        stored = stored_name(lot.table, lot.row) if lot.table.grid.shown else None
        for key in (_skeleton(lot.name), *([stored] if isinstance(stored, (int, float)) else [])):
            other = first.setdefault(key, lot)
            if other is not lot and not _are_apart(lot.name, other.name):
                yield _may_be_one(lot, other)
                break


def _lost_zeros(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    """0112 and 112 are two lots, but a spreadsheet that drops zeros makes one look like that."""
    if sheets.answers is None:
        return
    tested = (lot for lot in lots if lot.name.isdecimal() and lot.parts)
    numbered = {lot.name: lot for lot in tested if not sheets.answers.lot(lot.name)}
    for name, lot in numbered.items():
        other = numbered.get(name.lstrip("0"), lot)
        if other is not lot and any(part.table is lot.table for part in lot.parts):
            if len(other.name) > 2:
                yield _may_be_one(other, lot)
            else:
                text, line = (
                    f"{name} and {other.name} are read as two lots.",
                    lot.table.lines[lot.row],
                )
                yield Found(lot.table, lot.table.layout._note("two-lots", line, text))


def _odd_names(sheets: Sheets, lots: Sequence[Listed]) -> Iterator[Found]:
    """Tests under "A1 + A2" belong to lots that would be judged without them."""
    known = {lot.name.casefold() for lot in lots}
    for lot in (lot for lot in lots if sheets.answers is not None and not lot.name.isalnum()):
        parts = _JOINED.split(lot.name.casefold())
        shapes = {re.sub(r"\d", "0", part) for part in parts}
        named = known.intersection(parts) if len(parts) > 1 else set()
        if len(parts) == 2 and len(shapes) == 1 and " to " in lot.name:
            named = {n for n in known if len(n) == len(parts[0]) and parts[0] <= n <= parts[1]}
        if _ROUNDED.fullmatch(lot.name):
            code = "rounded-name"
            text = (
                f"lot {lot.name} is a long number that a spreadsheet has rounded, so several lots "
                "may share it. Format the column as text, and save the file again."
            )
        elif len(named) > 1 or (named and len(shapes) == 1 and len(parts[0]) > 1):
            code = "several-lots"
            text = f"{lot.name} names several lots. Give each lot's tests a row of their own."
        else:
            continue
        yield doubt(code, lot.table, lot.row, lot.table.layout.key, text)


def _digits(name: str) -> str:
    return "".join(filter(str.isdigit, name))


def _may_be_one(lot: Listed, other: Listed) -> Found:
    unseen = "" if lot.name.isascii() and other.name.isascii() else " (a dash or a letter differs)"
    text = (
        f"lot {lot.name} is spelled nearly like {other.name}{unseen}, in "
        f"{other.table.place(other.row, 'Lot')}. If they are one lot, spell them alike."
    )
    offers = [Answer.for_lot(lot.name, other.name), Answer.for_lot(lot.name, lot.name)]
    if _digits(lot.name) != _digits(other.name) and "." in lot.name:  # as 12.1 and 12.10 are
        offers.reverse()
    return fault("look-alike", lot.table, lot.row, "Lot", text, *offers)


def _owners(lot: Listed, part: Part) -> Iterator[Found]:
    """One name under two suppliers, or under two headings, may be two lots."""
    layout = part.table.layout
    for column in layout.meaning("Supplier"):
        filled = [row for row in part.rows if not is_nothing(column.cells[row])]
        owners = {words.key(str(column.cells[row])): row for row in reversed(filled)}
        if len(owners) > 1:
            one, two = sorted(owners.values())[:2]
            text = (
                f"lot {lot.name} has the {column.name} {values.show(column.cells[two])} here, but "
                f"{values.show(column.cells[one])} above. If they are two lots, name them apart."
            )
            yield doubt("two-owners", part.table, two, column, text, Answer(column.name, IGNORE))
    if layout.sections:
        under = {bisect(layout.sections, (layout.lines[row], "")) for row in part.rows} - {0}
        headings = {layout.sections[at - 1][1] for at in under}
        if len({heading for heading in headings if not words.is_period(heading)}) > 1:
            both = " and ".join(map(values.show, sorted(headings)[:2]))
            text = f"lot {lot.name} stands under both {both}. If two lots, name them apart."
            yield doubt("two-owners", part.table, part.rows[-1], layout.key, text)
