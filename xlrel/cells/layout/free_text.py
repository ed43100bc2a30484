"""What a note, a remark or a comment says: that items failed, or that a row should not count.

A column may hold a million different notes, so the functions that take many texts first search
them, some thousands at a time, for a telling word.
"""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import compress, pairwise

from xlrel.cells import words
from xlrel.cells.layout.titles import read_title

_CLAUSES = re.compile(r"[.,;!?](?= |$)|[\n，。；]| [-–] | but ")
_PARTS = re.compile(r"[\u3400-\u9fff]+|[^\s()\[\]:\u3400-\u9fff]+")
_LETTERS = re.compile(r"[\u3400-\u9fff]+|[^\W\d_\u3400-\u9fff]+")
_LABELLED = re.compile(r"([^\W\d]+) ?: ?(\d{1,3})(?![\d%]|[.,]\d| %)")
_NUMBERED = ("Lot", "Sample", "Piece", "Serial", "Item", "Check")  # "sample 7" is one item
_ONES = bytes.maketrans(b"23456789", b"11111111")
_AT_A_TIME = 1_000_000  # characters
_REACH = 7  # words from a count to its verb, as in "3 units from lot A1 failed"


def _holding(texts: Sequence[str], phrases: Sequence[str]) -> list[str]:
    """The texts that may hold one of the phrases: they have its longest word."""
    written = " ".join(set(words.fold(" ".join(texts)).split()))
    whole = set(_LETTERS.findall(written))
    vocabulary = f" {' '.join(whole)} "

    def is_there(word: str) -> bool:
        return word[1:-1] in whole if word[:1] == " " == word[-1:] else word in vocabulary

    present = {
        re.escape(max(phrase.split(), key=len))
        for phrase in phrases
        if all(is_there(word) for word in phrase.replace(" ", " | ").split("|") if word.strip())
    }
    if not present:
        return []
    return list(compress(texts, map(re.compile("|".join(present)).search, map(words.fold, texts))))


def _round(text: str, kind: str) -> tuple[str, str] | None:
    """The words before and after the first phrase of this kind, if the text has one."""
    spaced = words.spaced(text)
    found = [part for part in words.phrases("remarks")[kind] if part in spaced]
    if not found:
        return None
    before, _, after = spaced.partition(min(found, key=spaced.index))
    return before, after


def says(text: str, kind: str) -> bool:
    return words.hints_at(text, kind, "remarks")


def _denies(text: str) -> bool:
    return says(text, "denied")


def _sifted(
    texts: Sequence[str], phrases: Sequence[str] | None, test: Callable[[str], object]
) -> set[str]:
    """The texts that hold a phrase and pass the test. Those alike but for digits are tried once."""
    passing: set[str] = set()
    step = max(1, _AT_A_TIME * len(texts) // (sum(map(len, texts)) or 1))
    for some in (texts[start : start + step] for start in range(0, len(texts), step)):
        shapes = "\0".join(some).encode(errors="replace").translate(_ONES).decode().split("\0")
        if len(shapes) != len(some):
            shapes = list(some)
        tried = list(set(shapes))
        if found := set(filter(test, tried if phrases is None else _holding(tried, phrases))):
            passing.update(compress(some, map(found.__contains__, shapes)))
    return passing


def saying(texts: Sequence[str], kind: str) -> set[str]:
    return _sifted(texts, words.phrases("remarks")[kind], lambda text: says(text, kind))


def telling_of_failure(texts: Sequence[str], counted_only: bool = False) -> set[str]:
    """Those that say that something failed, with or without a count."""

    def tells(text: str) -> bool:
        return bool(count_failed(text)) or (not counted_only and says_failed(text))

    listed = words.phrases("remarks")
    phrases = [*listed["failed"], *listed["broke"], *listed["short"]]
    return _sifted(texts, [*phrases, *words.phrases("cues")["failure"]], tells)


def says_failed(text: str) -> bool:
    """Not so "none failed", nor "failed at 520 N", which is how a destructive test ends."""
    for clause, following in pairwise([*_CLAUSES.split(text), ""]):
        if _falls_short(clause):
            return True
        broke = _round(clause, "broke") if says(clause, "item") else None
        found = _round(clause, "failed") or (broke and broke[0] and broke)  # not "split sample"
        is_tag = len(following.split()) < 3  # as in "broke, as expected"
        if found and not _ends_as_it_should(f"{clause} {following}" if is_tag else clause):
            before, after = found[0], (found[1].strip() or following).split()
            verb = words.spaced(clause).removeprefix(before).removesuffix(found[1])
            is_unusual = _denies(verb) or says(found[1], "unusual")  # "did not open at all"
            is_manner = says(" ".join(after[:1]), "manner") and not is_unusual
            is_nought = any(w == "0" or words.is_word(w, "zero") for w in after[:2])
            is_denied = _denies(before) or is_nought or after in (["no"], ["n"])
            if not (is_denied or is_manner or _is_bystander(before)):
                return True
    return False


def _falls_short(clause: str) -> bool:
    """As in "below minimum" and "burst early", which no ordinary end of a test is."""
    ended = _round(clause, "broke") or _round(clause, "failed")
    beside = " ".join(ended[0].split()[-2:] + ended[1].split()[:3]) if ended else ""
    found = _round(clause, "short") or (ended if says(beside, "early") else None)
    if not found or says(clause, "rule"):
        return False
    is_nought = any(w == "0" or words.is_word(w, "zero", "no") for w in found[1].split()[:1])
    return not (_denies(found[0]) or is_nought)


def _ends_as_it_should(clause: str) -> bool:
    """As in "broke outside the weld", but not "did not open as designed"."""
    found = _round(clause, "ordinary")
    return found is not None and not (_denies(found[0]) or says(clause, "unusual"))


def _is_bystander(subject: str) -> bool:
    """Whether what failed is the rig, or the material that a joint is meant to outlast."""
    found = _round(subject, "bystander")
    if found is None or says(subject, "item") or any(map(str.isdigit, subject)):
        return False
    return found[0].split() in ([], ["the"], ["test"]) and len(found[1].split()) < 2


@lru_cache(maxsize=1024)
def says_all_broke(text: str, tested: int) -> bool:
    """As "all 22 burst" does of 22 items, which is what the test was for."""
    if tested < 2 or not says(text, "broke"):
        return False
    is_plain = not any(says(text, kind) for kind in ("failed", "short", "early"))
    goes_on = says(text, "manner") or _ends_as_it_should(text)
    return is_plain and goes_on and count_failed(text) == tested


def withdrawing(texts: Sequence[str]) -> set[str]:
    """Those that say that a row should not count. A cancelled order or visit does not."""
    return _sifted(texts, words.phrases("remarks")["withdrawn"], _withdraws)


def _withdraws(text: str) -> bool:
    found = filter(None, (_round(clause, "withdrawn") for clause in _CLAUSES.split(text)))
    return any(not says(" ".join(before.split()[-1:]), "errand") for before, _ in found)


def count_failed(text: str) -> int:
    """The largest number of failures that it speaks of, as in "3 more failed" or "Rejects: 3"."""
    told = [
        int(number)
        for label, number in _LABELLED.findall(text)
        if read_title(label).meaning in ("Failures", "Failed")
    ]
    for clause in _CLAUSES.split(text[:1000]):
        parts = _PARTS.findall(clause)
        told += [_counted_at(parts, at) for at in range(len(parts) - 1)]
    return max(told) if any(told) and not words.hints_at(text, "plan") else 0


def _count(word: str) -> int:
    """Of a word for several, the least that it can mean."""
    if word.isdecimal():
        return int(word) if len(word) < 4 else 0
    return 2 if words.is_word(word, "several") else int(words.is_word(word, "one"))


def _counted_at(parts: list[str], at: int) -> int:
    count = _count(parts[at])
    if not count:
        return 0
    before, after = parts[at - 1] if at else "", parts[at + 1 : at + 1 + _REACH]
    if words.is_word(after[0], "unit") or says(after[0], "time") or "label" in words.cues(before):
        return 0
    if "label" in words.cues(after[0]) and "failure" not in words.cues(after[0]):
        return 0  # as in "2 cartons damaged"
    if at > 1 and words.key(before) == "of" and parts[at - 2].isdecimal():
        return 0  # the 22 in "1 of 22"
    if words.is_chinese(after[0]):
        is_failure = words.is_word(after[0][0], "pieces") and "failure" in words.cues(after[0])
        return count if is_failure and not _denies(after[0].replace("未通过", "")) else 0
    if not _ends_in_failure(after):
        return 0
    if not parts[at].isdecimal() and (_denies(before) or not _names_a_failure(" ".join(after))):
        return 0  # as in "some minor scuffs"
    return 1 if read_title(before).meaning in _NUMBERED else count


def _names_a_failure(text: str) -> bool:
    named = (read_title(word).meaning in ("Failures", "Failed") for word in text.split()[:2])
    return says(text, "failed") or says(text, "broke") or any(named)


def _ends_in_failure(after: list[str]) -> bool:
    """Whether the words after a number make it a number of failures."""
    near = [word for word in after[:2] if not word.isdecimal()]
    for at, word in enumerate(near if not after[0].isdecimal() else ()):
        if "failure" in words.cues(word):
            qualifies = {"free", "tested", "tests"}.intersection(after[at + 1 : at + 2])
            return not (qualifies or _denies(" ".join(near[:at])))
    rest = " ".join(after)
    found = _round(rest, "failed") or (_round(rest, "broke") if says(rest, "early") else None)
    if found is None or _denies(found[0]):
        return False
    return not words.cues(found[0]) & {"tested", "passed"}  # as in "22 tested and 1 failed"
