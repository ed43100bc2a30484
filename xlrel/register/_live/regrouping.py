"""Regrouping: the lots that could share one sample, and those that do."""

from collections.abc import Sequence

from xlrel.phrases import counted
from xlrel.register._live import lines, pages
from xlrel.register._release.terms import Candidate
from xlrel.register.lots import LotResult
from xlrel.register.model import Settings
from xlrel.register.pooling import Group
from xlrel.register.standing import Standing

WIDTHS = (27, 123)


def _destroyed(items: int | None, alone: int, cost: float | None) -> str:
    if items is None:
        return "The lots hold too few items for this."
    if items >= alone:
        return f"{counted(items, 'item')} to destroy, which saves nothing."
    money = f", worth {(alone - items) * cost:,.0f}" if cost else ""
    return f"{counted(items, 'item')} to destroy. That saves {alone - items:,}{money}."


def _candidate(sheet: pages.Page, found: Candidate, settings: Settings) -> None:
    alone, cost = found.alone, settings.test_cost
    sheet.heading("Could be regrouped", f"{found.product}: {counted(found.items, 'item')} in store")
    sheet.add("Lots", ", ".join(found.lots))
    sheet.add("Each lot alone", f"{counted(alone, 'item')} to destroy, if none fails.")
    unproven = " Nothing is proven of any one lot." if found.without_floor else ""
    if settings.pooling_floor:
        less = " Less is proven of each lot alone." if found.with_floor else ""
        sheet.add("Regrouped", _destroyed(found.with_floor, alone, cost) + less)
        sheet.add("With no Pooling floor", _destroyed(found.without_floor, alone, cost) + unproven)
    else:
        sheet.add("Regrouped", _destroyed(found.without_floor, alone, cost) + unproven)


def _adopted(sheet: pages.Page, result: LotResult) -> None:
    sheet.heading("Regrouped", f"{result.lot.name}: {result.release}, {result.judgement.verdict}")
    sheet.add("Members", ", ".join(member.lot.name for member in result.members))
    sheet.add("Finding", result.sentence)
    sheet.add("Next step", lines.step(result))
    if result.life:
        sheet.add("Storage life", result.life)


def _pooled(sheet: pages.Page, group: Group) -> None:
    verdict = f", {group.judgement.verdict}" if group.judgement else ""
    sheet.heading("Tested already", f"{group.check}{verdict}. This proposal releases no lot.")
    sheet.add("Lots", ", ".join(group.names))
    saved = f" That saves {counted(group.tests_saved, 'test')}." if group.tests_saved else ""
    sheet.add("Taken together", group.sentence + saved)
    for warning in group.warnings:
        sheet.add("Warning", warning, style=pages.WARNING)


def _undecided(groups: Sequence[Group]) -> list[Group]:
    """Pooling is of use only while one of the lots still needs tests."""
    return [g for g in groups if any(member.judgement.more_tests for member in g.members)]


def page(now: Standing, settings: Settings, room: int) -> list[str]:
    sheet = pages.Page(WIDTHS, room, "Click Make report for the rest.")
    for found in now.candidates:
        _candidate(sheet, found, settings)
    for lot in now.lots:
        if isinstance(lot, LotResult) and lot.members:
            _adopted(sheet, lot)
    for group in _undecided(now.groups):
        _pooled(sheet, group)
    if not sheet.lines:
        sheet.add(
            "No candidates",
            "It takes two lots of one Product that still need tests, each with its Made and Size, "
            f"made within {settings.months} months of each other.",
        )
    return sheet.lines
