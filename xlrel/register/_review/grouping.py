"""From piles to a few items: what is alike is put together, and the rest is put into words."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from xlrel._schema.findings import Finding, Offer, Severity
from xlrel.cells.grids import column_letters
from xlrel.cells.layout.answers import IGNORE
from xlrel.phrases import counted, listed
from xlrel.register._review.clearing import Part, Seen, item_id
from xlrel.register._review.piles import Lots, Pile, Rank, Sight, held_by

MOST_ITEMS = 1000
TOO_MANY = "more-to-review"  # the code of the item that stands for those beyond
_GLANCE, _LONGEST = 6, 500  # the items that an innocent file may need, and their characters
_MOST_ALIKE = 8  # lots that share one item
_MOST_PAGES = 25  # items from one pile
_PLACES, _LISTED = 5, 3  # the cells that an item points to, and that its text lists for one thing
_ABOUT_ONE_LOT = ("note", "comment", "column-value")

Item = list[Part]
_letters = cache(column_letters)


def findings(piles: list[Pile], seen: Seen, lots: Sequence[str], most: int) -> list[Finding]:
    waiting: list[Part] = []
    cleared: dict[object, Item] = {}
    beyond: list[tuple[Pile, Sequence[Sight]]] = []
    for pile in sorted(piles, key=_urgency):
        limit = min(most, len(waiting) + _MOST_PAGES)
        for page in pile.pages():
            if len(waiting) >= limit and not (pile.seen_by or seen.has_answers):
                beyond.append((pile, page))
                continue
            for part in seen.split(pile, page):
                if part.answer or pile.seen_by:
                    cleared.setdefault(part.answer or len(cleared), []).append(part)
                elif len(waiting) < limit:
                    waiting.append(part)
                else:
                    beyond.append((pile, part.sights))
    order = {lot: at for at, lot in enumerate(lots)}
    found = [_finding(item, order) for item in _packed(_alike(waiting))]
    found += [_too_many(beyond, seen, order)] if beyond else []
    done = list(cleared.values())
    for item in done[: None if len(done) <= most else most - 1]:
        answer = item[0].answer
        found.append(_finding(item, order, seen.by(answer) if answer else item[0].pile.seen_by))
    return found + ([_many_seen(done[most - 1 :], seen, order)] if len(done) > most else [])


def _urgency(pile: Pile) -> tuple[int, int]:
    """Of remarks, the longer are the likelier to tell of trouble."""
    is_remark = pile.rank == Rank.REMARK
    return pile.rank, -max((len(s.text) for s in pile.sights[:20]), default=0) if is_remark else 0


def _likeness(part: Part) -> tuple[object, ...]:
    pile = part.pile
    return pile.code, pile.subject, bool(pile.lot), *(sight.text for sight in part.sights)


def _alike(parts: Iterable[Part]) -> list[Item]:
    """Lots of which the very same is said share an item."""
    items: list[Item] = []
    last: dict[object, Item] = {}
    for part in parts:
        item = last.get(likeness := _likeness(part))
        if item and len(item) < _MOST_ALIKE and _fits([*item, part]):
            item.append(part)
        else:
            items.append([part])
            last[likeness] = items[-1]
    return items


def _packed(items: list[Item]) -> list[Item]:
    """Join the mildest until a glance will do. Remarks hold only their own lot, so they go last."""
    if not _GLANCE < len(items) < 30 * _GLANCE:
        return items
    packed = list(items)
    for joins_remarks, joins_kinds in ((False, False), (False, True), (True, False), (True, True)):
        for later in range(len(packed) - 1, 0, -1):
            if len(packed) <= _GLANCE:
                return packed
            for earlier in range(later - 1, -1, -1):
                codes = {part.pile.code for part in (*packed[earlier], *packed[later])}
                may_join = joins_remarks or codes.isdisjoint(_ABOUT_ONE_LOT)
                both = packed[earlier] + packed[later]
                if may_join and (joins_kinds or len(codes) == 1) and _fits(both):
                    packed[earlier] = both
                    del packed[later]
                    break
    return packed if len(packed) <= _GLANCE else items


def _fits(item: Item) -> bool:
    least = sum(len(sight.text) for part in _by_likeness(item) for sight in part[0].sights)
    return least < _LONGEST and len(_text(item, in_detail=False)) <= _LONGEST


def _by_likeness(item: Item) -> list[Item]:
    alike: dict[object, Item] = {}
    for part in item:
        alike.setdefault(_likeness(part), []).append(part)
    return list(alike.values())


def _text(item: Item, in_detail: bool) -> str:
    tables = {sight.grid.name for part in item for sight in part.sights}
    is_one_cell = len(item) == len(item[0].sights) == 1 and len(item[0].sights[0].lines) < 2
    sentences, subject = [], ""
    for parts in _by_likeness(item):
        pile = parts[0].pile
        lots = list(dict.fromkeys(part.pile.lot for part in parts if part.pile.lot))
        start = [pile.subject] * (pile.subject != subject)
        start += [f"lot{'s' * (len(lots) > 1)} {', '.join(lots)}"] * bool(lots)
        shown = (
            _shown(same, not is_one_cell, len(tables) > 1, in_detail, in_detail and not lots)
            for same in zip(*(part.sights for part in parts))
        )
        head, subject = ", ".join(start) or "also", pile.subject
        sentences.append(f"{head[0].upper()}{head[1:]}: {'; '.join(shown)}.")
    return " ".join(sentences)


def _shown(same: Sequence[Sight], cells: bool, sheets: bool, counts: bool, lots: bool) -> str:
    """One thing that may stand in several lots, with as much as is wanted of where it stands."""
    first = same[0]
    text = f'"{first.text}"' if first.wrote else first.text
    beside = [_where(s, sheets and (counts or len(same) == 1), counts) for s in same if cells]
    if lots and (held := list(dict.fromkeys(lot for sight in same for lot in sight.lots or ()))):
        beside.append(f"lot{'s' * (len(held) > 1)} {listed(held, 40)}")
    return f"{text} ({', '.join(filter(None, beside))})" if any(beside) else text


def _where(sight: Sight, with_sheet: bool, with_count: bool) -> str:
    grid, lines, more = sight.grid, sight.lines, sight.elsewhere
    if len(lines) == 1 and sight.column is not None and grid.from_a1 and grid.origin is None:
        where = f"{_letters(sight.column)}{grid.top + lines[0] + 1}"  # the usual case, quickly
    else:
        places = sight.places(_LISTED if with_count and len(lines) <= _LISTED else 1)
        where = ", ".join(p.address if p.column else f"row {p.row}" for p in places if p.row)
        more += len(lines) - 1 if len(lines) > _LISTED and len(sight.places(2)) > 1 else 0
    if with_count and more:
        where += f" and {more:,} more"
    return f"{grid.sheet or grid.name} {where}".strip() if with_sheet else where


def _lots(sights: Iterable[Sight], order: dict[str, int]) -> Lots:
    held = held_by(sights)
    return None if held is None else tuple(sorted(held, key=order.__getitem__))


def _finding(item: Item, order: dict[str, int], seen_by: str = "") -> Finding:
    sights = [sight for part in item for sight in part.sights]
    text = _text(item, in_detail=True)
    each = max(1, _PLACES // len(sights))
    return Finding(
        item[0].pile.code,
        Severity.REVIEW,
        text if len(text) <= _LONGEST else _text(item, in_detail=False),
        tuple(dict.fromkeys(place for sight in sights[:_PLACES] for place in sight.places(each))),
        _lots(sights, order),
        tuple(dict.fromkeys(offer for part in item for offer in part.pile.offers)),
        tuple(dict.fromkeys(sight.text for sight in sights[:5])),
        item[0].answer or item_id(item),
        seen_by,
    )


def _ignoring(piles: Iterable[Pile]) -> Iterator[Offer]:
    for pile in piles:
        yield from (offer for offer in pile.offers if offer.meaning == IGNORE)


def _too_many(
    beyond: list[tuple[Pile, Sequence[Sight]]], seen: Seen, order: dict[str, int]
) -> Finding:
    count = counted(sum(len(page) for _, page in beyond), "more thing")
    return Finding(
        TOO_MANY,
        Severity.REVIEW,
        f"There is too much to list at once: {count} to review, from here on. They come up as "
        "the other items are seen, and this item cannot be cleared before that.",
        tuple(beyond[0][1][0].places(1)),
        _lots((sight for _, page in beyond for sight in page), order),
        tuple(dict.fromkeys(_ignoring({id(pile): pile for pile, _ in beyond}.values())))[:_PLACES],
        id=seen.unanswered("more"),
    )


def _many_seen(items: list[Item], seen: Seen, order: dict[str, int]) -> Finding:
    people = {seen.by(item[0].answer) or item[0].pile.seen_by for item in items}
    return Finding(
        "more-seen",
        Severity.REVIEW,
        f"{counted(len(items), 'further item')} that were seen are too many to list.",
        tuple(items[0][0].sights[0].places(1)),
        _lots((sight for item in items for part in item for sight in part.sights), order),
        id="seen",
        seen_by=listed(sorted(people)),
    )
