"""Lots that could be regrouped before testing or pooled after it, and the comparisons of lots."""

from collections.abc import Sequence

from xlrel.phrases import counted
from xlrel.register import pooling
from xlrel.register.assessment import Assessment
from xlrel.stats.homogeneity import Finding
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book
from xlrel.workbooks.report import _data
from xlrel.workbooks.report._lists import SHARE, List, in_rows
from xlrel.workbooks.report.lots import _bound

_LOTS = {"Lots": (look.WORDS, 24)}


def add_groups(book: Book, assessment: Assessment) -> None:
    _data.add_groups(book, assessment)


def _rows(names: Sequence[str], figures: list[object]) -> list[list[object]]:
    first, *further = in_rows(names) or [""]
    blank: list[object] = [None] * len(figures)
    return [[first, *figures]] + [[more, *blank] for more in further]


def _candidates(assessment: Assessment) -> List:
    cost = assessment.settings.test_cost
    rows: list[list[object]] = []
    for each in sorted(assessment.candidates, key=lambda c: (c.with_floor or c.alone) - c.alone):
        saved = None if each.with_floor is None else max(0, each.alone - each.with_floor)
        figures = [each.product, each.items, each.alone, each.with_floor, each.without_floor]
        rows += _rows(each.lots, [*figures, cost and saved and cost * saved, each.sentence])
    columns = _LOTS | {"Product": (look.WORDS, 12), "Items": (look.COUNT, 8)}
    columns |= {"Tests alone": (look.COUNT, 7), "Regrouped": (look.COUNT, 12)}
    columns |= {"Without the floor": (look.COUNT, 9), "Cost saved": (look.MONEY, 11)}
    note = (
        "To adopt one, add the new lot to Lots, with today as its Made, and name it under each "
        "member's Regrouped into. Do that before you test."
    )
    columns |= {"Meaning": (look.WORDS, 44)}
    return List("Lots that could be regrouped before testing", "Regrouping", columns, rows, note)


def _pools(assessment: Assessment) -> List:
    cost = assessment.settings.test_cost
    rows: list[list[object]] = []
    for group in assessment.groups:
        required = group.members[0].lot.required
        figures: list[object] = [
            group.judgement.verdict if group.judgement else group.check,
            _bound(group.lower_bound, required),
            group.tests_saved,
            cost and cost * group.tests_saved,
            " ".join([group.sentence, *group.warnings]),
        ]
        rows += _rows(_data.names_in(group), figures)
    columns = _LOTS | {"Together": (look.VERDICT, 12), "Lower bound": (SHARE, 9)}
    columns |= {"Tests saved": (look.COUNT, 7), "Cost saved": (look.MONEY, 10)}
    money = "" if cost is None else f", worth {assessment.tests_saved * cost:,.2f}"
    note = (
        f"Judging tested lots together would save {counted(assessment.tests_saved, 'test')}{money}."
        f" This is a proposal, and it releases no lot. It assumes: {pooling.ASSUMPTION}"
    )
    return List("Pooling proposal", "Pooling", columns | {"Meaning": (look.WORDS, 62)}, rows, note)


def _comparisons(assessment: Assessment) -> List:
    compared: list[tuple[str, Sequence[Finding]]] = [
        (f"{result.lot.name} {test.lot.test}".strip(), test.spread.checks)
        for result in assessment.lots
        for test in result.tests
        if test.spread
    ]
    compared += [(f"Pool with {g.members[0].lot.name}", g.findings) for g in assessment.groups]
    rows = [
        [name, f.hypothesis, f.test, f.statistic, f.p_value, f.result, f.note]
        for name, checks in compared
        for f in checks
    ]
    columns = {"Group": (look.WORDS, 15), "Hypothesis": (look.WORDS, 18), "Test": (look.WORDS, 16)}
    columns |= {"Statistic": (look.MEASURE, 9), "p-value": (look.P_VALUE, 9)}
    columns |= {"Result": (look.VERDICT, 18), "Note": (look.WORDS, 48)}
    return List("Do each group's lots differ?", "Group checks", columns, rows)
