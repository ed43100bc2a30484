"""What a note, a remark or a comment says: that items failed, or that a row should not count.

A column may hold a million different notes, so the functions that take many texts first search
them all at once for a telling word.
"""

import re
from collections.abc import Sequence
from itertools import compress

from xlrel.cells import words
from xlrel.cells.layout.titles import read_title

_CLAUSES = re.compile(r"[.,;!?](?= |$)|[\n，。；]| [-–] | but ")
_PARTS = re.compile(r"[\u3400-\u9fff]+|[^\s()\[\]:\u3400-\u9fff]+")
_LETTERS = re.compile(r"[\u3400-\u9fff]+|[^\W\d_\u3400-\u9fff]+")
_LABELLED = re.compile(r"([^\W\d]+) ?: ?(\d{1,3})(?![\d%]|[.,]\d| %)")
_NUMBERED = ("Lot", "Sample", "Piece", "Serial", "Item", "Check")  # "sample 7" is one item
_REACH = 7  # words from a count to its verb, as in "3 units from lot A1 failed"


def _holding(texts: Sequence[str], phrases: Sequence[str]) -> list[str]:
    """The texts that may hold one of the phrases: they have its longest word."""
    written = " ".join(set(words.fold(" ".join(texts)).split()))
    vocabulary = f" {' '.join(set(_LETTERS.findall(written)))} "
    present = {
        re.escape(max(phrase.split(), key=len))
        for phrase in phrases
        if all(word in vocabulary for word in phrase.replace(" ", " | ").split("|"))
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
    """Whether the text holds a phrase that the `remarks` table lists under this name."""
    return _round(text, kind) is not None


def _denies(text: str) -> bool:
    return says(text, "denied")


def saying(texts: Sequence[str], kind: str) -> set[str]:
    return {text for text in _holding(texts, words.phrases("remarks")[kind]) if says(text, kind)}


def telling_of_failure(texts: Sequence[str]) -> set[str]:
    """Those that say that something failed, with or without a count."""
    listed = words.phrases("remarks")
    phrases = [*listed["failed"], *listed["broke"], *words.phrases("cues")["failure"]]
    return {text for text in _holding(texts, phrases) if count_failed(text) or says_failed(text)}


def says_failed(text: str) -> bool:
    """Not so "none failed", nor "failed at 520 N", which is how a destructive test ends."""
    for clause in _CLAUSES.split(text):
        found = _round(clause, "failed") or (says(clause, "item") and _round(clause, "broke"))
        if found:
            before, after = found
            is_manner = says(" ".join(after.split()[:1]), "manner")
            is_nought = after.split()[:1] == ["0"] or words.is_word(after, "zero", "no")
            if not (_denies(before) or is_manner or is_nought):
                return True
    return False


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
    if words.is_word(after[0], "unit") or "label" in words.cues(before):
        return 0
    if "label" in words.cues(after[0]) and "failure" not in words.cues(after[0]):
        return 0  # as in "2 cartons damaged"
    if at > 1 and words.key(before) == "of" and parts[at - 2].isdecimal():
        return 0  # the 22 in "1 of 22"
    if words.is_chinese(after[0]):
        is_failure = words.is_word(after[0][0], "pieces") and "failure" in words.cues(after[0])
        return count if is_failure and not _denies(after[0].replace("未通过", "")) else 0
    if not _ends_in_failure(after) or (not parts[at].isdecimal() and _denies(before)):
        return 0
    return 1 if read_title(before).meaning in _NUMBERED else count


def _ends_in_failure(after: list[str]) -> bool:
    """Whether the words after a number make it a number of failures."""
    near = [word for word in after[:2] if not word.isdecimal()]
    for at, word in enumerate(near if not after[0].isdecimal() else ()):
        if "failure" in words.cues(word):
            return not _denies(" ".join(near[:at])) and "free" not in after[at + 1 : at + 2]
    found = _round(" ".join(after), "failed")
    if found is None or _denies(found[0]):
        return False
    return not words.cues(found[0]) & {"tested", "passed"}  # as in "22 tested and 1 failed"
