"""The pooling proposal. It stands beside the lots' own verdicts and never replaces them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from xlrel._copying import replace
from xlrel.errors import InputError
from xlrel.phrases import counted, listed, percent
from xlrel.register._release import spread
from xlrel.register.candidates import candidates, product_key
from xlrel.register.lots import WITHHELD, LotResult, rule, stock_warnings
from xlrel.register.methods.ruling import Ruling
from xlrel.register.model import CLASSICAL, SEQUENTIAL, FaultyLot, Lot, Settings
from xlrel.stats import homogeneity, verdicts
from xlrel.stats.homogeneity import DIFFER, SEPARATE, UNTESTED, WEAK, Evidence, Finding
from xlrel.stats.numeric import complement
from xlrel.stats.verdicts import ACCEPT, REJECT, TEST_MORE, Judgement

WEAK_WARNING = (
    "WEAK EVIDENCE: these samples are too small to expose one bad lot among good ones. Pool only "
    "if you know that the lots were made alike."
)
ASSUMPTION = "The lots were made alike, and you chose to pool them before testing."
_WIDEST_STEP = 0.1  # the rise in one lot's failure rate that always matters


@dataclass(frozen=True)
class Group:
    """Candidates for pooling. `judgement` is None when their results differ.

    All `members` count, but a pool never releases those `kept_back`. `lower_bound` is the bound
    to show, and `more_from` gives the further tests that the floor and the spread ask of each lot.
    """

    members: list[LotResult]
    findings: list[Finding]
    check: str
    judgement: Judgement | None
    sentence: str
    warnings: list[str]
    lower_bound: float | None = None
    kept_back: list[str] = field(default_factory=list)
    more_from: dict[str, int] = field(default_factory=dict)
    method: str | None = None

    @property
    def covered(self) -> list[LotResult]:
        """The lots that the pooled verdict speaks for."""
        kept_back = set(self.kept_back)
        return [member for member in self.members if member.lot.name not in kept_back]

    @property
    def names(self) -> list[str]:
        return [member.lot.name for member in self.covered]

    @property
    def tested(self) -> int:
        return sum(member.tested for member in self.members)

    @property
    def failures(self) -> int:
        return sum(member.failures for member in self.members)

    @property
    def remaining(self) -> int | None:
        return _remaining(self.covered)

    @property
    def tests_saved(self) -> int:
        """Against bringing each lot to acceptance alone, if no further item fails."""
        if self.judgement is None or self.judgement.more_tests is None:
            return 0
        alone = sum(member.judgement.more_tests or 0 for member in self.covered)
        return max(0, alone - self.judgement.more_tests)


def _remaining(members: Sequence[LotResult]) -> int | None:
    known = [member.remaining for member in members if member.remaining is not None]
    return sum(known) if len(known) == len(members) else None


def propose(
    results: Sequence[LotResult], settings: Settings, faulty: Sequence[FaultyLot] = ()
) -> Iterator[Group]:
    """A pool that a `faulty` lot may belong to is not accepted, as that lot's tests are missing."""
    by_name = {result.lot.name: result for result in results}
    for lots in candidates([result.lot for result in results], settings.months):
        members = [by_name[lot.name] for lot in lots]
        if not any(map(_may_be_released, members)):
            continue
        group, product = _group(members, settings), product_key(lots[0].product)
        missing = [lot.name for lot in faulty if product_key(lot.product) == product]
        if missing:
            group = withheld(group, f"A fault keeps out the tests of {listed(missing)}. Mend it.")
        yield group


def withheld(group: Group, why: str) -> Group:
    """The group without its ACCEPT, because a fault in the register may hide a failure."""
    if group.judgement is None or group.judgement.verdict != ACCEPT:
        return group
    judgement = replace(group.judgement, verdict=WITHHELD, more_tests=None)
    return replace(group, judgement=judgement, lower_bound=None, sentence=why)


def _may_be_released(member: LotResult) -> bool:
    return member.tested > 0 and member.judgement.verdict != REJECT


def _step(required: float) -> float:
    return min(_WIDEST_STEP, complement(required))


def _group(members: list[LotResult], settings: Settings) -> Group:
    step = _step(members[0].lot.required)
    try:
        findings = homogeneity.compare([m.lot.evidence for m in members], settings.alpha, step=step)
    except InputError:
        why = "These lots are too many to compare, or share no kind of result."
        return Group(
            members, [Finding("Any", "None", None, None, UNTESTED, why)], SEPARATE, None, why, []
        )
    check = homogeneity.verdict(findings)
    if check == SEPARATE:
        why = next(finding.note for finding in findings if finding.result == DIFFER)
        return Group(members, findings, check, None, f"Judge each lot alone. {why}", [])
    covered = list(filter(_may_be_released, members))
    kept_back = [member.lot.name for member in members if not _may_be_released(member)]
    pool = _as_one_lot([member.lot for member in members])
    sampled = [member for member in members if member.tested]
    is_sized = _remaining(sampled) is not None
    ruling = _as_spread(pool, sampled, settings) if is_sized else rule(pool, settings)
    judgement, words, more_from = _with_floor(ruling, pool, covered, settings)
    if is_sized and judgement.more_tests:
        judgement, words, more_from = _asking(judgement, pool, sampled, more_from, settings)
    warnings = []
    if kept_back:
        warnings.append(f"Not released, being rejected or untested alone: {listed(kept_back, 40)}.")
    warnings += [WEAK_WARNING] if check == WEAK else []
    warnings += ruling.warnings + ([] if is_sized else _thinly_tested(covered))
    warnings += _stock_warnings(judgement, more_from, covered, covered[0].lot._destroys(settings))
    return Group(
        members,
        findings,
        check,
        judgement,
        words,
        warnings,
        ruling.bound,
        kept_back,
        more_from,
        pool.method,
    )


def _as_one_lot(lots: Sequence[Lot]) -> Lot:
    """If one of the lots may be topped up after failures, so may the pool."""
    return Lot(
        "",
        lots[0].required,
        lots[0].confidence,
        SEQUENTIAL if any(lot.method == SEQUENTIAL for lot in lots) else CLASSICAL,
        evidence=Evidence(
            sum(lot.evidence.tested for lot in lots), sum(lot.evidence.failures for lot in lots)
        ),
        topped_up=any(lot.topped_up for lot in lots),
        log=[row for lot in lots for row in lot.log],
    )


def _counts_as(sampled: Sequence[LotResult]) -> int:
    return spread.counts_as([m.tested for m in sampled], [m.remaining or 0 for m in sampled])


def _as_spread(pool: Lot, sampled: Sequence[LotResult], settings: Settings) -> Ruling:
    """To reject, the real counts hold. To accept, only what the sample counts as."""
    real, worth = rule(pool, settings), _counts_as(sampled)
    tested, failures, required, confidence = pool.question
    if worth == tested or real.judgement.verdict == REJECT:
        return real
    goal = spread.needed(pool.method, required, confidence, failures)
    ruling = rule(replace(pool, evidence=Evidence(max(worth, failures), failures)), settings)
    judgement = replace(ruling.judgement, upper_bound=real.judgement.upper_bound)
    if judgement.verdict == ACCEPT:
        words = f"{ruling.sentence} As they are spread, the {tested:,} tests count as {worth:,}."
        return replace(ruling, judgement=judgement, sentence=words)
    judgement = replace(judgement, verdict=TEST_MORE, more_tests=goal and goal - worth)
    return replace(ruling, judgement=judgement, sentence=real.sentence, warnings=real.warnings)


def _asking(
    judgement: Judgement,
    pool: Lot,
    sampled: Sequence[LotResult],
    for_floor: dict[str, int],
    settings: Settings,
) -> tuple[Judgement, str, dict[str, int]]:
    """The further tests of each lot that meet the floor, and spread the sample like the items."""
    tested, failures, required, confidence = pool.question
    goal = spread.needed(pool.method, required, confidence, failures) or 0
    more = spread.further(
        [member.tested for member in sampled],
        [member.remaining or 0 for member in sampled],
        goal,
        [member.tested + for_floor.get(member.lot.name, 0) for member in sampled],
        sampled[0].lot._destroys(settings),
    )
    words = f"As they are spread, the {counted(tested, 'test')} count as "
    words += f"{_counts_as(sampled):,}, and {goal:,} are needed."
    if for_floor:
        least = spread.floor_share(required, settings.pooling_floor)
        words += f" Each lot must also prove {percent(least)} alone."
    if more is None:
        return replace(judgement, more_tests=None), f"{words} Too few items are left for that.", {}
    more_from = {member.lot.name: count for member, count in zip(sampled, more) if count}
    words += f" Test {sum(more):,} more without a failure: {spread.from_each(more_from)}."
    words += _if_fixed(pool, sum(more))
    return replace(judgement, more_tests=sum(more)), words, more_from


def _if_fixed(pool: Lot, more: int) -> str:
    if not pool.evidence.failures or pool.method != CLASSICAL:
        return ""
    return f" That holds if {counted(pool.evidence.tested + more, 'test')} were fixed beforehand."


def _with_floor(
    ruling: Ruling, pool: Lot, covered: Sequence[LotResult], settings: Settings
) -> tuple[Judgement, str, dict[str, int]]:
    """The pooled verdict once each lot must also prove the floor alone, by the pool's method."""
    judgement, words = ruling.judgement, f"Together: {ruling.sentence}"
    least = spread.floor_share(pool.required, settings.pooling_floor)
    if judgement.verdict == REJECT or judgement.more_tests is None:
        return judgement, words, {}
    if least <= 0:
        accepted = judgement.verdict == ACCEPT
        return judgement, words + " Nothing is proven of any one lot." * accepted, {}
    alone = verdicts.sequential if pool.method == SEQUENTIAL else verdicts.classical
    more_from = {}
    for member in covered:
        more = alone(member.tested, member.failures, least, pool.confidence).more_tests
        if more is None:
            why = f"{listed([member.lot.name], 60)} cannot prove the floor of {percent(least)}."
            return replace(judgement, verdict=TEST_MORE, more_tests=None), why, {}
        if more:
            more_from[member.lot.name] = more
    if not more_from:
        return judgement, f"{words} Of each lot alone, only {percent(least)} is proven.", {}
    needed = sum(more_from.values())
    more = max(needed, judgement.more_tests)
    shares = spread.from_each(more_from)
    words = (
        f"Each lot must also prove {percent(least)} alone. Test {more:,} more without a failure: "
        f"{shares}{f', and {more - needed:,} from any lot' if more > needed else ''}."
    )
    words += _if_fixed(pool, more)
    return replace(judgement, verdict=TEST_MORE, more_tests=more), words, more_from


def _thinly_tested(covered: Sequence[LotResult]) -> list[str]:
    """The pooled bound weighs lots by their tests, but what ships weighs them by their items."""
    known = [(m.lot.name, m.remaining, m.tested) for m in covered if m.remaining is not None]
    items, tests = sum(lot[1] for lot in known), sum(lot[2] for lot in known)
    thin = [name for name, left, tested in known if left * tests > 2 * tested * items]
    if not thin:
        return []
    return [f"Share of the items is over twice the share of the tests: {listed(thin, 40)}."]


def _stock_warnings(
    judgement: Judgement, more_from: dict[str, int], covered: Sequence[LotResult], destructive: bool
) -> list[str]:
    short = [
        m.lot.name
        for m in covered
        if m.remaining is not None
        and more_from.get(m.lot.name, 0) > m.remaining - (0 if destructive else m.tested)
    ]
    if short:
        return [f"Too few items are left for that in {listed(short, 40)}."]
    reusable = 0 if destructive else sum(member.tested for member in covered)
    return stock_warnings(judgement, _remaining(covered), reusable)
