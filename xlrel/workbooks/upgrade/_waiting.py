"""What waited for review in the old files still waits, and what was seen stays seen.

A footer, or a sheet that is left behind, would hold no lot in the new register. So its text is
written beside each lot that it held, where even the live sheets see it.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from xlrel.cells.layout.answers import _SOMEONE, SEEN, Answer, Answers
from xlrel.cells.values import Cell
from xlrel.register import _review
from xlrel.register._review import harmless
from xlrel.register._review.clearing import Part, Seen, item_id
from xlrel.register._review.context import SEEN_BY, Context
from xlrel.register._review.piles import Pile, Sight
from xlrel.register.loading import Loaded
from xlrel.workbooks.upgrade._lists import LEFT_OVER

if TYPE_CHECKING:
    from xlrel.workbooks.upgrade._draft import Draft

TO_REVIEW = "To review"
_BETWEEN = " ¶ "
_ROOM = 1000  # characters of one cell; the rest goes into a list
_MARKS = ("comment", "colour", "struck")


class Shown(NamedTuple):
    """One thing to review, and who has seen it. `lots` is None for all."""

    pile: Pile
    sight: Sight
    seen_by: str

    @property
    def words(self) -> str:
        """Without its cell, which is another in the next file."""
        text = f'"{self.sight.text}"' if self.sight.wrote else self.sight.text
        return f"{self.pile.subject}: {text}"


def shown(loaded: Loaded) -> list[Shown]:
    context = Context(loaded.sheets, list(loaded.origins.values()))
    seen = Seen(loaded.sheets.answers)
    return [
        Shown(pile, sight, pile.seen_by or (seen.by(part.answer) if part.answer else ""))
        for rule in _review.RULES
        for pile in rule(context)
        for page in pile.pages()
        for part in seen.split(pile, page)
        for sight in part.sights
    ]


def carry_over(draft: "Draft", old: list[Shown], lots: list[str], is_copied: bool) -> None:
    """`lots` are those of the old files. `is_copied` says that their marks and sheets are kept."""
    if not old:
        return
    new = shown(draft.read())
    still: dict[str, set[str | None]] = {}
    for one in new:
        if not one.seen_by and any(one.sight.lines):  # the live sheets pass over a bare header
            still.setdefault(one.sight.text, set()).update(one.sight.lots or [None])
    _keep_seen(draft, old, new)
    lost: dict[str, list[Shown]] = {}
    old = [one for one in old if not (is_copied and _is_kept(draft, one))]
    for one in old:
        held = still.get(one.sight.text, set())
        if not (one.seen_by or None in held):
            for lot in one.sight.lots or lots:
                if lot not in held:
                    lost.setdefault(lot.casefold(), []).append(one)
    if lost:
        _write(draft, lost, lots[0].casefold())


def _is_kept(draft: "Draft", one: Shown) -> bool:
    """A mark that moves with its cell, or a sheet that is copied, comes up again by itself."""
    grid = one.sight.grid
    if one.pile.code == "sheet":
        return any(
            copy.old and copy.old.grid is grid and not copy.is_ignored for copy in draft.kept
        )
    lines = {(id(grid), line) for line in one.sight.lines}
    return one.pile.code in _MARKS and bool(lines) and lines <= draft.dressed_lines


def _write(draft: "Draft", lost: dict[str, list[Shown]], first: str) -> None:
    sheet = draft.moved.lots
    at, initials = sheet._extra(TO_REVIEW), sheet.titles.index(SEEN_BY)
    for row in sheet.rows:
        row.extend([None] * (at + 1 - len(row)))
    signed: dict[str, set[str]] = {}
    for row in (row for row in sheet.rows if row[initials]):
        for text in _texts(row[at]):
            signed.setdefault(text, set()).add(str(row[0]).casefold())
    listed: dict[int, Shown] = {}
    for row in sheet.rows:
        had, its = _texts(row[at]), lost.get(str(row[0]).casefold(), [])
        its = [one for one in its if not (one.words in signed and _is_settled(one, signed, first))]
        texts = list(dict.fromkeys(one.words for one in its))
        if sum(map(len, texts)) > _ROOM:
            listed |= {id(one): one for one in its}
            files = ", ".join(dict.fromkeys(one.sight.grid.file for one in its))
            texts = [f"Read the {len(texts):,} lines To review on {LEFT_OVER.name}, from {files}"]
        if added := [text for text in texts if text not in had]:
            note(draft, row, _BETWEEN.join(added))
    draft.add(LEFT_OVER, map(_line, listed.values()))


def _is_settled(one: Shown, signed: dict[str, set[str]], first: str) -> bool:
    """A title needs no second look. Nor does other text, in a file that starts with that lot."""
    return one.sight.lots is None and (one.pile.code == "title" or first in signed[one.words])


def _line(one: Shown) -> list[Cell]:
    (place,) = one.sight.places(1)
    lots = f" ({', '.join(one.sight.lots)})" if one.sight.lots else ""
    return [place.table, place.address or None, TO_REVIEW, one.words + lots]


def _texts(cell: Cell) -> list[str]:
    return [] if cell is None else str(cell).split(_BETWEEN)


def note(draft: "Draft", row: list[Cell], text: str) -> None:
    """On a row of Lots. Initials that stood there were for what it said before."""
    sheet = draft.moved.lots
    at, initials = sheet._extra(TO_REVIEW), sheet.titles.index(SEEN_BY)
    row.extend([None] * (at + 1 - len(row)))
    if row[initials]:
        what = f"{SEEN_BY} of lot {row[0]}, which has more to review"
        draft.add(LEFT_OVER, [[sheet.name, None, what, f"{row[initials]} saw: {row[at] or '-'}"]])
    row[at], row[initials] = _BETWEEN.join([*_texts(row[at]), text]), None


def _keep_seen(draft: "Draft", old: list[Shown], new: list[Shown]) -> None:
    """An id names its column's header too, so a note that has moved under Note needs a new one."""
    seen = {
        (one.sight.text, lot): one.seen_by
        for one in old
        if one.seen_by and not one.pile.seen_by
        for lot in one.sight.lots or ()
    }
    by_pile: dict[int, list[Shown]] = {}
    on_row: dict[tuple[str, int], list[str]] = {}
    for one in new if seen else ():
        people = [seen.get((one.sight.text, lot), "") for lot in one.sight.lots or [""]]
        by = people[0] if all(people) else ""
        by_pile.setdefault(id(one.pile), []).append(one._replace(seen_by=by))
        for line in one.sight.lines:
            on_row.setdefault((one.sight.grid.name, line), []).append(by)
    draft.add_answers(answer for its in by_pile.values() for answer in _answers(its))
    for (name, line), people in on_row.items():  # the live sheets read initials, and no answers
        sheet = draft.moved._sheets.get(name)
        if sheet and SEEN_BY in sheet.titles and line and all(map(_is_named, people)):
            row, at = sheet.rows[line - 1], sheet.titles.index(SEEN_BY)
            row[at] = row[at] or people[0]


def _is_named(by: str) -> bool:
    return bool(by) and by != _SOMEONE and harmless.is_person(by)


def _answers(of_pile: list[Shown]) -> Iterator[Answer]:
    pile, people = of_pile[0].pile, {id(one.sight): one.seen_by for one in of_pile}
    for page in pile.pages():
        parts: list[Part] = Seen(Answers()).split(pile, page)
        if all(by := [people[id(sight)] for sight in page]):
            yield Answer(item_id(parts), SEEN, "" if by[0] == _SOMEONE else by[0])
