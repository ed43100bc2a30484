"""Rows in doubt in xlrel's own register. They count there, so someone must see them first."""

from collections import Counter
from collections.abc import Iterator

from xlrel.cells.layout.draft import CALCULATED
from xlrel.cells.layout.faults import Fault
from xlrel.register._review.context import SEEN_BY, Context, Rows, label
from xlrel.register._review.piles import Lots, Pile, Rank, Sight, written


def in_our_register(context: Context) -> Iterator[Pile]:
    for rows in context.tables:
        found: dict[tuple[Lots, str], list[Sight]] = {}
        times: Counter[str] = Counter()
        for fault in sorted(rows.layout.warnings if rows.layout.own else (), key=lambda f: f.line):
            if _is_shown_anyway(rows, fault):
                continue
            row = rows.row(fault.line)
            owner = (None, "") if row is None else (rows.lots[row], rows.seen_by[row])
            key = f"{fault.code} {fault.text if row is None else _content(rows, row)}"
            times[key] += 1  # a third copy of a row comes up again
            text, keys = fault.text.removesuffix("."), (f"{key} {times[key]}",)
            sight = Sight(text, rows.grid, [fault.line], fault.column, owner[0], False, keys)
            found.setdefault(owner, []).append(sight)
        for (lots, seen_by), sights in found.items():
            subject = "Counted, but in doubt"
            yield Pile("doubt", Rank.ALARMING, subject, sights, label(lots), seen_by=seen_by)


def _is_shown_anyway(rows: Rows, fault: Fault) -> bool:
    """Notes, comments and strikes have rules of their own."""
    is_note = "Note" in rows.table and fault.column == rows.table.columns["Note"]
    return is_note or fault.code == "struck" or (fault.line, fault.column) in rows.grid.comments


def _content(rows: Rows, row: int) -> str:
    typed = (c for c in rows.columns if c.why != CALCULATED and c.title.text != SEEN_BY)
    return "|".join(filter(None, (written(column.cells[row]) for column in typed)))
