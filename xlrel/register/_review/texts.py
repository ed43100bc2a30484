"""Which lots a text names, and whether it sounds like trouble.

There may be a million texts, so they are searched many at a time for the words that matter, and
looked at singly only where one is found.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import compress

from xlrel.cells import words

_RUNS = re.compile(r"\d+|[\u3400-\u9fff]|[^\W\d_\u3400-\u9fff]+")
_NUMBERS = re.compile(r"\d+")
_UNITS = frozenset(("bar", "kpa", "mpa", "psi", "n", "kn", "ms", "mm"))  # 512 bar is no lot
_AT_ONCE = 2000
_SHARED = 5  # lots with one number in their names, beyond which it names none of them


def _runs(text: str) -> list[str]:
    return _RUNS.findall(words.fold(text))


def _batches(texts: Sequence[str]) -> Iterator[tuple[str, ...]]:
    return (tuple(texts[start : start + _AT_ONCE]) for start in range(0, len(texts), _AT_ONCE))


def _runs_in(batch: Sequence[str]) -> set[str]:
    return set(_runs(" ".join(set(" ".join(batch).split()))))


@cache
def _alarms() -> tuple[frozenset[str], tuple[str, ...]]:
    """Whole words, and the starts of words."""
    cues = words.phrases("cues")
    single = [p for kind in ("failure", "retest", "void") for p in cues[kind] if len(p.split()) < 2]
    whole = {p.strip() for p in single if p.endswith(" ")} | words.cell_words("fail")
    starts = (p.strip() for p in single if not p.endswith(" ") and not words.is_chinese(p))
    return frozenset(word for word in whole if len(word) > 1), (*starts, "quarant", "recall")


def _alarming(batch: Sequence[str], runs: set[str]) -> Iterable[str]:
    whole, starts = _alarms()
    present = runs & whole | {run for run in runs if not run.isdigit() and run.startswith(starts)}
    if not present:
        return ()
    search = re.compile(rf"(?<![^\W\d_])(?:{'|'.join(present)})(?![^\W\d_])").search
    return compress(batch, map(search, map(words.fold, batch)))


def alarming(texts: Sequence[str]) -> set[str]:
    """Those with a word of failure. It only puts them first, or keeps them from being cleared."""
    return {text for batch in _batches(texts) for text in _alarming(batch, _runs_in(batch))}


class Names:
    """The lots' names. A text names VL-9051 with "9051" too, but lot 7 only with "lot 7"."""

    def __init__(self, names: Iterable[str]) -> None:
        self.order = dict.fromkeys(names)
        self._whole = {name.casefold(): name for name in self.order}

    def exactly(self, text: str) -> str | None:
        return self._whole.get(text.casefold())

    @cached_property
    def _by_run(self) -> dict[str, list[tuple[str, str]]]:
        """Each name and its spaced runs, under the run that tells it best from the others."""
        runs = {name: _runs(name) for name in self.order}
        uses = Counter(run for its in runs.values() for run in set(its))
        found: dict[str, list[tuple[str, str]]] = {}
        for name, its in runs.items():
            if its:
                best = min(reversed(its), key=lambda run: (not _is_telling(run), uses[run]))
                found.setdefault(best, []).append((name, f" {' '.join(its)} "))
        return found

    def within(self, texts: Sequence[str]) -> dict[str, tuple[str, ...]]:
        """The lots that each text names, for those that name any."""
        return self.search(texts)[0]

    def search(self, texts: Sequence[str]) -> tuple[dict[str, tuple[str, ...]], set[str]]:
        """What `within` gives, and what `alarming` does."""
        found: dict[str, tuple[str, ...]] = {}
        alarms: set[str] = set()
        for batch in _batches(texts):
            named, loud = _searched(self, batch)
            found.update(named)
            alarms.update(loud)
        return found, alarms

    def _in_batch(self, batch: Sequence[str], runs: set[str]) -> dict[str, tuple[str, ...]]:
        present = set(filter(self._by_run.__contains__, runs))
        split = _NUMBERS.findall if all(map(str.isdigit, present)) else _runs
        likely = (text for text in batch if present and not present.isdisjoint(split(text)))
        return {text: named for text in likely if (named := self._named(_runs(text)))}

    def _named(self, runs: list[str]) -> tuple[str, ...]:
        spaced, in_full, by_number = f" {' '.join(runs)} ", [], []
        for run, following in zip(runs, [*runs[1:], ""]):
            if not (sharing := self._by_run.get(run)):
                continue
            whole = [name for name, its in sharing if _has_name(spaced, its)]
            in_full += whole
            if (
                not whole
                and _is_telling(run)
                and len(sharing) <= _SHARED
                and following not in _UNITS
            ):
                by_number += [name for name, _ in sharing]
        return tuple(dict.fromkeys((*in_full, *by_number)))


@lru_cache(maxsize=1)
def names_of(lots: tuple[str, ...]) -> Names:
    """The same object for as long as the lots stay the same, so that its searches still hold."""
    return Names(lots)


@lru_cache(maxsize=64)
def _searched(names: Names, batch: tuple[str, ...]) -> tuple[dict[str, tuple[str, ...]], set[str]]:
    """An edit in a live register leaves most batches as they were."""
    runs = _runs_in(batch)
    return names._in_batch(batch, runs), set(_alarming(batch, runs))


def _is_telling(run: str) -> bool:
    return run.isdigit() and len(run) > 2


def _has_name(spaced: str, name: str) -> bool:
    if name not in spaced or len(name) > 4:
        return name in spaced
    before = spaced.partition(name)[0].split()[-2:]
    return any(words.header_meaning(word) == "Lot" for word in before)
