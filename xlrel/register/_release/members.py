"""Which lots were regrouped into which, and the failures that a regrouping must not shed."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from xlrel._schema.findings import Place
from xlrel.cells import values
from xlrel.phrases import percent
from xlrel.register._release import cells, readings
from xlrel.register._release.building import Built
from xlrel.register._release.checking import DateCheck, result_of
from xlrel.register._release.gathering import Gathered
from xlrel.register._release.terms import Reading
from xlrel.register.candidates import _within, product_key
from xlrel.register.intake.listing import Listed
from xlrel.register.items import counted_against_limits
from xlrel.register.model import Lot

INTO = "Regrouped into"
Failures = list[tuple[Lot, Reading]]


def membership(listed: Sequence[Listed], found: Gathered) -> dict[str, list[Listed]]:
    """The members of each regrouped lot. Their facts get its name as the list of lots spells it."""
    by_name = {lot.name.casefold(): lot for lot in listed}
    groups: dict[str, list[Listed]] = defaultdict(list)
    for lot in (lot for lot in listed if INTO in lot.facts):
        typed = lot.facts.pop(INTO)
        group = by_name.get(typed.casefold())
        if group is not None and not cells.text(group.table, group.row, INTO):
            lot.facts[INTO] = group.name
            groups[group.name].append(lot)
            continue
        parts = re.split(r"\s*[,;/+&]\s*|\s+and\s+|\s+", typed.casefold())
        named = [by_name[part].name for part in dict.fromkeys(parts) if part in by_name]
        if group is not None:
            why = "which is a member itself. Name the newest lot under each of the old ones."
        elif len(named) > 1:
            why = "but a lot can be a member of only one. Name that one."
        else:
            why = "which is not in the list of lots. Add it, with the day of regrouping as Made."
        text = f"{INTO} is {values.show(typed)}, {why}"
        found.fault("regrouped-into", text, _place(lot, INTO), lot.name, *named)
    return dict(groups)


def _place(lot: Listed, column: str) -> Place:
    return cells.place(lot.table, lot.row, column)


def check_group(group: Built, members: Sequence[Built], dates: DateCheck, found: Gathered) -> None:
    name, day = group.lot.name, group.lot.made
    if day is None:
        text = f"Made is blank, but lot {name} is regrouped. Type the day of regrouping."
        found.fault("regrouped-day", text, _place(group.source, "Made"), name)
    for table, rows, _ in (*group.source.parts, *group.source.voided):
        text = f"lot {name} is regrouped. Log each test under the member that its item came from."
        for row in rows:
            found.fault("regrouped-tests", text, cells.place(table, row, "Lot"), name)
    for source, lot, rows_by_test in members:
        if product_key(lot.product) != product_key(group.lot.product):
            own, theirs = (
                values.show(each.product) if each.product else "blank" for each in (lot, group.lot)
            )
            text = (
                f"Product is {own}, but that of lot {name} is {theirs}. Regroup one product only."
            )
            found.fault("regrouped-product", text, _place(source, "Product"), lot.name)
        if lot.size is None:
            text = f"Size is blank, but a member of lot {name} needs one. Fill it in."
            found.fault("regrouped-size", text, _place(source, "Size"), lot.name)
        if day and lot.made and lot.made > day:
            text = (
                f"Made is after {day}, when it was regrouped into {name}. Correct one of the two."
            )
            found.fault("regrouped-day", text, _place(source, "Made"), lot.name)
        for own_rows in rows_by_test:
            dates(own_rows, f"Only tests since the regrouping prove lot {name}.", lot.name)


def review_group(
    group: Built, members: Sequence[Built], failures: Failures, months: int, found: Gathered
) -> None:
    """Five 90% lots would pass half the time if the members that fail could be dropped.

    `failures` are those of all the product's lots.
    """
    name, day = group.lot.name, group.lot.made or datetime.date.min
    for row in (row for member in members for row in _failed(member)):
        if row.day and row.day < day:
            text = (
                f"Member {row.lot} failed before it was regrouped into {name} ({result_of(row)})."
            )
            found.review("older-failure", text, row.place, name, row.seen_by)
    made = {member.lot.made for member in members}
    for other, row in failures:
        is_since = other.regrouped_into != name and (row.day or day) >= day
        if is_since and _is_candidate(other.made, made, day, months):
            text = (
                f"Lot {row.lot} could have been a member of {name}, and has failed since "
                f"({result_of(row)}). Was it left out for that reason?"
            )
            found.review("shed-failure", text, row.place, name, row.seen_by)
    if (known := sorted(filter(None, made))) and not _within(known[0], known[-1], months):
        text = f"Its members were made from {known[0]} to {known[-1]}, over {months} months apart."
        found.warn("members-apart", text, _place(group.source, "Lot"), name)
    asked = {test.test.casefold(): test for test in group.lot._tests}
    for source, own in ((m.source, test) for m in members for test in m.lot._tests):
        theirs = asked.get(own.test.casefold())
        if theirs and (own.required > theirs.required or own.confidence > theirs.confidence):
            text = (
                f"Member {own.name} must show {percent(own.required)} with "
                f"{percent(own.confidence)} confidence, which is more than is asked of {name}."
            )
            found.review("departure", text, _place(source, "Required"), name, own.seen_by)


def _is_candidate(
    own: datetime.date | None,
    members: set[datetime.date | None],
    day: datetime.date,
    months: int,
) -> bool:
    if own is None or None in members:
        return own is None or own <= day
    pairs = (sorted((own, made)) for made in members if made)
    return own <= day and any(_within(first, last, months) for first, last in pairs)


def failures_of(lots: Sequence[Built]) -> Failures:
    return [(built.lot, row) for built in lots for row in _failed(built)]


def _failed(built: Built) -> Iterator[Reading]:
    for test, rows in zip(built.lot._tests, built.rows):
        log = counted_against_limits(test)[0].log
        if any(row.failures for row in log):
            typed = readings.in_parts(built.lot.name, rows.parts)
            yield from (reading for reading, row in zip(typed, log) if row.failures)


def _heads(listed: Sequence[Listed]) -> dict[str, str]:
    """For each lot, the one that it is regrouped into, or else itself."""
    return {lot.name: lot.facts.get(INTO, lot.name) for lot in listed}


def shared_faults(listed: Sequence[Listed], faults: Mapping[str, str]) -> dict[str, str]:
    """A fault in a regrouped lot, or in one of its members, is a fault in them all."""
    heads = _heads(listed)
    first = {heads[name]: fault for name, fault in reversed(list(faults.items()))}
    return {name: faults.get(name) or first[head] for name, head in heads.items() if head in first}


def family(listed: Sequence[Listed], name: str | None) -> list[str] | None:
    """The lot of this name, with all that share a regrouping with it. None if there is none."""
    heads = _heads(listed)
    own = [head for lot, head in heads.items() if name and lot.casefold() == name.casefold()]
    return [lot for lot, head in heads.items() if head in own] or None
