"""The table that a register of format 3 reads by position. Add only at the end of a record.

- Words has the fields of `Words`, each over `PIECES` cells, because Excel takes no more than 255
  characters from a function.
- Rows has, for each row of the entry sheets, the number of the `Beside` that speaks of it. The
  sheets therefore look up no names, and cannot confuse lots such as 007, 7 and A*. The numbers are
  packed into texts, since every cell that is passed back costs time.
- Products and Offered are the choices of two drop-down lists.
- Each of `PAGES` has a line of that sheet in each cell.
- The fields of `Line` and of `Beside` have a column each.
"""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from xlrel.cells.values import Cell, Rows
from xlrel.register.view import PIECES, _pieces

PAGES = ("To do", "Certificate", "Pull list", "Regrouping")
LOTS_ONLY, EACH_TEST = "Each lot", "Each test"


class Words(NamedTuple):
    """Each `..._start` counts the cells of Rows that come before that sheet's."""

    fault: str = ""
    notice: str = ""
    counts: str = ""
    to_do: str = ""
    in_all: str = ""
    lots_shown: int = 0
    products: int = 0
    test_rows_start: int = 0
    plan_rows_start: int = 0
    decision_rows_start: int = 0
    to_do_lines: int = 0
    certificate_lines: int = 0
    pull_list_lines: int = 0
    regrouping_lines: int = 0
    letterhead: str = ""
    release: str = ""
    banner: str = ""
    verdict: str = ""
    certificate_notice: str = ""
    pull_list_notice: str = ""


class Line(NamedTuple):
    """A row of Results: a lot, or one of its tests."""

    lot: str = ""
    product: str = ""
    release: str = ""
    verdict: str = ""
    next_step: str = ""
    test: str = ""
    tested: int | None = None
    failures: int | None = None
    lower_bound: str = ""
    required: str = ""
    remaining: int | None = None
    meaning: str = ""


class Beside(NamedTuple):
    """What stands beside a typed row. The lot's tests are `offered` cells from `first_offered`."""

    lot: str = ""
    release: str = ""
    verdict: str = ""
    next_step: str = ""
    first_offered: int | None = None
    offered: int | None = None


LISTS = ("Words", "Rows", "Products", "Offered", *PAGES)
HEADERS = (*LISTS, *Line._fields, *(f"beside_{name}" for name in Beside._fields))


def laid_out(
    words: Words,
    lists: Mapping[str, Sequence[Cell]],
    lines: Sequence[Line] = (),
    besides: Sequence[Beside] = (),
) -> Rows:
    pieces = [piece for word in words for piece in _pieces(word, PIECES)]
    columns = [pieces, *(lists.get(name, ()) for name in LISTS[1:])]
    no_line, no_beside = [""] * len(Line._fields), [""] * len(Beside._fields)
    return [
        list(HEADERS),
        *(
            [*cells, *(line or no_line), *(beside or no_beside)]
            for *cells, line, beside in zip_longest(*columns, lines, besides)
        ),
    ]
