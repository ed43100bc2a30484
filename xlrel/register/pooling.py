"""The pooling proposal. It stands beside the lots' own verdicts and never replaces them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlrel.errors import InputError
from xlrel.register.candidates import candidates
from xlrel.register.lots import LotResult, sentence, stock_warnings
from xlrel.register.model import Settings
from xlrel.stats import homogeneity, verdicts
from xlrel.stats.homogeneity import DIFFER, SEPARATE, UNTESTED, WEAK, Finding
from xlrel.stats.verdicts import REJECT, Judgement

WEAK_WARNING = (
    "WEAK EVIDENCE: these samples are too small to expose one bad lot among good ones. Pool only "
    "if you know that the lots were made alike."
)


@dataclass(frozen=True)
class Group:
    """Candidates for pooling. `judgement` is None when their results differ."""

    members: list[LotResult]
    findings: list[Finding]
    check: str
    judgement: Judgement | None
    sentence: str
    warnings: list[str]

    @property
    def names(self) -> list[str]:
        return [member.lot.name for member in self.members]

    @property
    def tested(self) -> int:
        return sum(member.lot.evidence.tested for member in self.members)

    @property
    def failures(self) -> int:
        return sum(member.lot.evidence.failures for member in self.members)

    @property
    def remaining(self) -> int | None:
        return _remaining(self.members)

    @property
    def tests_saved(self) -> int:
        """Against bringing each lot to acceptance alone, if no further item fails."""
        if self.judgement is None or self.judgement.more_tests is None:
            return 0
        alone = sum(member.judgement.more_tests or 0 for member in self.members)
        return max(0, alone - self.judgement.more_tests)


def _remaining(members: Sequence[LotResult]) -> int | None:
    known = [member.remaining for member in members if member.remaining is not None]
    return sum(known) if len(known) == len(members) else None


def propose(results: Sequence[LotResult], settings: Settings) -> Iterator[Group]:
    by_name = {result.lot.name: result for result in results}
    for lots in candidates([result.lot for result in results], settings.months):
        members = [by_name[lot.name] for lot in lots]
        kept = [member for member in members if member.judgement.verdict != REJECT]
        if len(kept) > 1 and any(member.lot.evidence.tested for member in kept):
            yield _group(kept, len(members) - len(kept), settings)


def _group(members: list[LotResult], rejected: int, settings: Settings) -> Group:
    lots = [member.lot for member in members]
    try:
        findings = homogeneity.compare([lot.evidence for lot in lots], settings.alpha)
    except InputError:
        why = "These lots are too many to compare, or share no kind of result."
        return Group(
            members, [Finding("Any", "None", None, None, UNTESTED, why)], SEPARATE, None, why, []
        )
    check = homogeneity.verdict(findings)
    if check == SEPARATE:
        why = next(finding.note for finding in findings if finding.result == DIFFER)
        return Group(members, findings, check, None, f"Judge each lot alone. {why}", [])
    tested = sum(lot.evidence.tested for lot in lots)
    failures = sum(lot.evidence.failures for lot in lots)
    required, confidence = lots[0].required, lots[0].confidence
    judgement = verdicts.classical(tested, failures, required, confidence)
    warnings = [WEAK_WARNING] if check == WEAK else []
    if rejected:
        warnings.append(f"{rejected} of this product's lots failed alone: find out why first.")
    reusable = 0 if settings.destructive else tested
    warnings += stock_warnings(judgement, _remaining(members), reusable)
    words = sentence(judgement, tested, required, confidence)
    return Group(members, findings, check, judgement, words, warnings)
