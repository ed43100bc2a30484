"""The plans that contracts name, and what screening does to a fixed plan."""

from typing import Annotated

from xlrel.cells import aql as cells
from xlrel.cells import values
from xlrel.cells.values import Rows
from xlrel.formulas.arguments import LotSize, Tested
from xlrel.formulas.registry import Example, One, Range, Topic
from xlrel.phrases import counted
from xlrel.stats import binomial
from xlrel.stats.plans import aql as standard
from xlrel.stats.plans import screening

formula = Topic("Standard plans (AQL)")

Allowed = Annotated[int, One(values.count, "The most failures with which the lot passes.")]
Incoming = Annotated[float, One(values.share, "The true reliability of the lots that arrive.")]

_inspection = values.one_of(standard.NORMAL, standard.TIGHTENED, standard.REDUCED)


@formula(Example((1000, 1), 80, "MIL-STD-105E, Tables I and II-A", at=(2, 3)))
def aql_plan(
    lot_size: LotSize,
    aql: Annotated[
        float,
        One(
            cells.quality_level,
            "The AQL in percent as the standard prints it, from 0.010 to 10. Type 2.5 for 2.5%: "
            "a cell formatted as 2.5% holds 0.025, which is another AQL.",
        ),
    ],
    level: Annotated[str, One(cells.level, "I, II (the default), III, or S-1 to S-4.")] = "II",
    inspection: Annotated[
        str, One(_inspection, "normal (the default), tightened or reduced.")
    ] = standard.NORMAL,
) -> Rows:
    """The single sampling plan of MIL-STD-105E: a table of Letter, AQL, Tested, Accept, Reject and
    Proves.

    Proves is the reliability that a sample which only just passes shows at 90% confidence. It is
    far below what the AQL suggests. A reduced plan passes any lot with fewer failures than Reject,
    also when they are more than Accept. The reduced plans are not those of ISO 2859-1.
    """
    plan = standard.plan(lot_size, aql, level, inspection)
    proves = binomial.lower_bound(plan.tested, plan.reject - 1, 0.9)
    return [
        ["Letter", "AQL", "Tested", "Accept", "Reject", "Proves"],
        [plan.letter, aql, plan.tested, plan.accept, plan.reject, proves],
    ]


@formula(Example(([["Reject"], ["Reject"]],), "tightened", "MIL-STD-105E, 4.7.1", at=(3, 3)))
def aql_switch(
    results: Annotated[
        cells.LotLog,
        Range(
            cells.read_lot_log,
            "Accept or Reject for each lot in order, without resubmitted lots; or a table with the "
            "headers Lot and Result.",
        ),
    ],
) -> Rows:
    """Which inspection each lot was due and which comes next (normal, tightened or stop): a table
    of Lot, Inspection, Next and Note.

    Two rejections within five lots tighten. On tightened inspection, five acceptances in a row
    return to normal, and five rejections stop; a lot after a stop resumes on tightened. Reduced
    inspection needs a person's approval, so the note only suggests it.
    """
    steps = zip(results.names, standard.switching(results.accepted))
    rows: Rows = [[name, step.inspection, step.next, step.note] for name, step in steps]
    if results.gaps:
        warning = f"WARNING: {counted(results.gaps, 'blank')} skipped. Is a result missing?"
        rows[-1][-1] = f"{warning} {rows[-1][-1]}".strip()
    return [["Lot", "Inspection", "Next", "Note"], *rows]


@formula(Example((20, 1, 0.95, 1000), 0.03605614, "R, Dodge", tolerance=1e-8))
def aoq(tested: Tested, allowed: Allowed, reliability: Incoming, lot_size: LotSize) -> float:
    """Average outgoing quality: the share of failures that ships, when every rejected lot is
    inspected in full and its defective items are replaced.

    Tests that destroy the item rule out such screening.
    """
    return screening.outgoing_share(tested, allowed, reliability, lot_size)


@formula(Example((20, 1, 0.95, 1000), 278.877266, "R, Dodge", tolerance=1e-6))
def ati(tested: Tested, allowed: Allowed, reliability: Incoming, lot_size: LotSize) -> float:
    """Average total inspection: the items inspected in a lot, when every rejected lot is inspected
    in full.

    Tests that destroy the item rule out such screening.
    """
    return screening.items_inspected(tested, allowed, reliability, lot_size)


@formula(Example((1, 0, 2), 0.125, "Closed form: half of the largest q(1 - q)"))
def aoql(tested: Tested, allowed: Allowed, lot_size: LotSize) -> float:
    """The worst AOQ, whatever the reliability of the lots that arrive.

    It holds only if rejected lots are screened, which tests that destroy the item rule out.
    """
    return screening.worst_outgoing_share(tested, allowed, lot_size)
