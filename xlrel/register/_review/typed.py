"""Words in the columns that xlrel reads or calculates, which the reading passes over."""

import re
from collections.abc import Iterator

from xlrel._schema.columns import COLUMNS, Kind
from xlrel.cells import values, words
from xlrel.cells.layout.columns import Column, as_number, is_mark
from xlrel.cells.layout.draft import CALCULATED
from xlrel.register._review import harmless, numbers
from xlrel.register._review.context import SEEN_BY, Context, Rows
from xlrel.register._review.piles import Pile, Rank, written

# Where a file does not tell which cells hold formulas, these are taken for xlrel's own words.
_OUR_WORDS = re.compile(
    r"ACCEPT( IN RUN)?|TEST MORE|NO VERDICT|WITHHELD|(NOT )?READY|REVIEW|RELEASED|NOT LIVE"
    r"|No more tests\.|(Test|Measure|Run) [\d,]+[^.]*\."
)
_DATES = {column.name for column in COLUMNS if column.kind is Kind.DATE}
_AFTER_NAME = re.compile(r"\d.*(?:[(\[*?!]| [-–] [^\W\d_]{3}| [^\W\d_]{4})")
_BEFORE_REMARK = re.compile(r" ?\(| [-–] ")
_SHOUTED = re.compile(r"[*?!]| [-–] .*[A-Z]{3}|\([A-Z ]{4,}\)")


def over_formulas(context: Context) -> Iterator[Pile]:
    """Text typed over Verdict or Next step."""
    for rows in context.tables:
        for column in rows.columns:
            if column.why == CALCULATED:
                texts = {
                    c: t for c in column.distinct if not values.is_broken(c) and (t := written(c))
                }
                kind = ("typed-over", Rank.OVERRULED, f"Typed over {column.name}")
                yield from rows.remarks(column, texts, kind, among=_typed(rows, column, texts))


def _typed(rows: Rows, column: Column, texts: dict[values.Cell, str]) -> list[int]:
    formulas = rows.grid.formulas
    if formulas is not None:
        filled = rows.having(column, texts)
        return [row for row in filled if column.index not in formulas.get(rows.lines[row], ())]
    strange = {cell for cell, text in texts.items() if not _OUR_WORDS.fullmatch(text)}
    return list(rows.having(column, strange))


def beside_values(context: Context) -> Iterator[Pile]:
    """More than a result, a name or a date in a cell that is read as one; and a far-off value."""
    for rows in context.tables:
        for column in rows.columns:
            kind = ("cell-text", Rank.ODD, f'Text under "{column.name}"')
            if column.use == "Result":
                said = {cell: written(cell) for cell in column.distinct if _says_more(rows, cell)}
                said = {cell: text for cell, text in said.items() if not _is_initial(text)}
                yield from rows.remarks(column, said, kind)
            elif column.use == "Tested by" or SEEN_BY in (column.use, column.title.text):
                texts = {cell: written(cell) for cell in column.distinct}
                said = {
                    c: t
                    for c, t in texts.items()
                    if not (harmless.is_empty(t) or harmless.is_person(t))
                }
                yield from rows.remarks(column, said, kind)
            elif column.use in ("Lot", "Product") and not rows.layout.own:
                yield from rows.remarks(column, _annotated(column), kind)
            elif column.use in _DATES:
                given = (cell for cell in column.distinct if isinstance(cell, str))
                said = {cell: written(cell) for cell in given if harmless.is_more_than_date(cell)}
                yield from rows.remarks(column, said, kind)
            elif column.use == "Value":
                yield from _unjudged(rows, column)


def _is_initial(text: str) -> bool:
    """One letter that was read as a result, by its header or a key, says no more than that."""
    return len(text) == 1 and text not in "?*!"


def _says_more(rows: Rows, cell: values.Cell) -> bool:
    if not isinstance(cell, str) or as_number(cell) is not None or values.is_broken(cell):
        return False
    if rows.layout.answers.meaning(cell, ("Pass", "Fail")) or (is_mark(cell) and len(cell) == 1):
        return False
    parts = [cell] if words.is_word(cell, "pass", "fail") else re.split(r"[ /()]+", cell.strip())
    is_plain = all(words.is_word(part, "pass", "fail", "yes", "no") for part in parts if part)
    is_nothing = harmless.is_empty(written(cell)) or words.key(cell) == "na"
    return harmless.is_doubted(cell) or not (is_plain or is_nothing)


def _annotated(column: Column) -> dict[values.Cell, str]:
    """Names such as "A-101 (hold)", where the others have no such ending."""
    search = (_AFTER_NAME if column.use == "Lot" else _SHOUTED).search
    found = {
        cell: written(cell) for cell in column.filled if isinstance(cell, str) and search(cell)
    }
    names = {cell.strip() for cell in column.filled if isinstance(cell, str)}
    longer = (n for n in names if len(parts := _BEFORE_REMARK.split(n)) > 1 and parts[0] in names)
    return (found if len(found) < len(column.filled) else {}) | {name: name for name in longer}


def _unjudged(rows: Rows, column: Column) -> Iterator[Pile]:
    """Without limits, a Pass is believed whatever the value beside it."""
    table = rows.table
    if rows.layout.own or any(name in table for name in ("Lower limit", "Upper limit", "Test")):
        return
    passed = {cell for cell, failed in zip(column.cells, rows.counts[1]) if not failed}
    found = {c: value for c in column.filled if (value := numbers.number(c)) is not None}
    if found and "Result" in table:
        far = numbers.standing_out(column, found)[1]
        kept = {cell: value for cell, value in found.items() if cell in passed or cell not in far}
        yield from numbers.outliers(
            rows, column, kept, far & passed, f'Passed with "{column.name}"'
        )
