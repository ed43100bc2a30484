"""The Bayes method, which gives way to Classical when the tests contradict the prior."""

from dataclasses import replace

from xlrel._schema import methods
from xlrel.phrases import percent_down
from xlrel.register.methods import fixed
from xlrel.register.methods.ruling import Ruling, next_step, sentence
from xlrel.register.model import BAYES, Lot, Settings
from xlrel.stats import bayes, verdicts
from xlrel.stats.beta import UNIFORM


def _rule(lot: Lot, settings: Settings) -> Ruling:
    return bayesian(lot)


def bayesian(lot: Lot) -> Ruling:
    tested, failures, required, confidence = lot.question
    prior, alone = lot.prior or UNIFORM, verdicts.classical(*lot.question)
    check = bayes.prior_check(tested, failures, prior)
    if verdicts.contradicts(*lot.question, prior):
        ruling = fixed.classical(lot)
        why = (
            f"The prior is too hopeful for these results (check {check:.2g}), so it is set aside."
            if check < bayes.PRIOR_WARNING
            else "The tests alone reject this lot, so the prior is set aside."
        )
        return replace(ruling, warnings=[why, *ruling.warnings], classical=alone, prior_check=check)
    judgement = verdicts.bayesian(*lot.question, prior)
    words = sentence(judgement, tested, required, confidence).removesuffix(".")
    warnings = []
    if judgement.verdict != alone.verdict:
        warnings.append(
            f"The prior carries this verdict: the tests alone prove "
            f"{percent_down(alone.lower_bound)} and say {alone.verdict}."
        )
    return Ruling(
        judgement,
        judgement.lower_bound if tested or judgement.lower_bound < required else None,
        f"{words}, if the prior holds for this lot.",
        next_step(judgement),
        methods.named(BAYES).assumption,
        warnings,
        alone,
        check,
    )
