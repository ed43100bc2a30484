"""Pull list: the items to take from the store for one lot, a line for each."""

from xlrel.phrases import counted
from xlrel.register._live import lines, pages
from xlrel.register._release.pulling import pull_list
from xlrel.register.model import FaultyLot

WIDTHS = (16, 20, 14)


def page(lot: lines.Listed, room: int) -> tuple[list[str], str]:
    """The sheet's lines, and what stands above them."""
    if isinstance(lot, FaultyLot):
        return [], f"Mend this first. {lot.fault}"
    name = lot.lot.name
    if lot.lot.regrouped_into:
        return [], f"Choose lot {lot.lot.regrouped_into}, into which {name} is regrouped."
    if not lot.lot.seed:
        return [], f"When lot {name} is complete, type any word or number under its Seed on Lots."
    if not lot.lot.size:
        return [], f"Type the Size of lot {name} on Lots."
    sheet, items = pages.Page(WIDTHS, room, "Log these first."), 0
    for pull in pull_list(lot):
        for item in pull.items[pull.taken :]:
            sheet.add(pull.lot, pull.test, f"{item} of {pull.among}", one_line=True)
            items += 1
    if not items:
        return [], f"There is nothing to take from lot {name}. {lines.step(lot)}"
    each = ", a space and the member's name" if lot.members else ""
    return sheet.lines, (
        f"Take {counted(items, 'item')} in all, and test them in this order. Number each lot's "
        "items from 1. Items that were already tested keep their numbers. "
        f'The list comes from PICK_ITEMS, with the Seed "{lot.lot.seed}"{each}.'
    )
