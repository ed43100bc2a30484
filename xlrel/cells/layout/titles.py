"""What the words of one header say, before its values are looked at."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from xlrel.cells import values, words

COUNTS = ("Tested", "Sample", "Failures", "Failed", "Passed", "Size", "Quantity", "Used", "Hours")
# What a word comes to mean beside "qty", and beside "no."
_COUNTED = {name: name for name in COUNTS} | {
    "Sample": "Tested",
    "Check": "Tested",
    "Lot": "Size",
    "Made": "Size",
    "Piece": "Quantity",
    "Item": "Quantity",
}
_NUMBERED = {name: name for name in ("Lot", "Product", "Supplier", "Serial", "Item", "Piece")} | {
    "Sample": "Piece",
    "Check": "Piece",
}
# Of two translations of one header, the second of these is the more exact.
_SHARPENED = {
    frozenset(pair): pair[1]
    for pair in (
        ("Quantity", "Size"),
        ("Sample", "Tested"),
        ("Sample", "Piece"),
        ("Piece", "Serial"),
        ("Failures", "Failed"),
        ("Item", "Product"),
        ("Item", "Check"),
        ("Status", "Result"),
    )
}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]|, *([^,]{1,6})$")
_UNIT_LAST = re.compile(r"(.+)[ _]([^\W\d_]{2,4})")
_SCRIPTS = re.compile(r"[\u3400-\u9fff]+|[\u0400-\u04ff№][\u0400-\u04ff№ .'’-]*|[^\u0400-\u9fff№]+")


@dataclass(frozen=True)
class Title:
    """`meaning` is a name from the `headers` table of the word lists.

    `counted` marks a header like Qty tested, and `numbered` one like Sample no. `qualifier` holds
    words that narrow the meaning, as in Failures (leak), and `unit` a unit of measurement.
    """

    text: str
    meaning: str | None = None
    counted: bool = False
    numbered: bool = False
    qualifier: str = ""
    unit: str = ""

    @property
    def cues(self) -> frozenset[str]:
        return words.cues(self.text)


@cache
def joined(*kinds: str) -> frozenset[str]:
    """The small words of these kinds that go with a header."""
    listed = (word for word, kind in words.listed("joined") if kind in kinds)
    return frozenset(token for word in listed for token in words.tokens(word))


@cache
def _chinese_affix() -> re.Pattern[str]:
    affixes = sorted(filter(words.is_chinese, joined("quantity", "number")), key=len)
    return re.compile(f"({'|'.join(reversed(affixes))})")


def _parts(text: str) -> list[str]:
    tokens = [token for token in words.tokens(text) if token != "%"]
    if text.isascii():
        return tokens
    return [part for token in tokens for part in _chinese_affix().split(token) if part]


def _joined_to(text: str, core: str, before: list[str], after: list[str]) -> Title | None:
    """The title that a known word makes with the small words round it."""
    if core == "Passed" and before and before[-1] in joined("not"):
        core, before = "Failed", before[:-1]
    extra = {*before, *after}
    if not extra:
        return Title(text, core)
    if extra <= joined("of"):
        return Title(text, core) if core in COUNTS else None
    if core in _NUMBERED and extra <= joined("number", "of") and "of" not in extra:
        return Title(text, _NUMBERED[core], numbered=True)
    if core == "Passed" and before[-1:] == ["no"] and re.search(r"(?i)\bno[ _-]", text):
        return None  # "No pasa" is not a number of passes
    if core in _COUNTED and extra <= joined("quantity", "of"):
        return Title(text, _COUNTED[core], counted=True)
    return None


def _phrase(text: str) -> Title | None:
    """A known header, alone or with words such as "qty" and "no." on either side.

    The longest known header decides, so that n.i.O. is never a number of i.O.
    """
    parts = _parts(text)
    if len(parts) > 8:
        return None
    small = joined("quantity", "number", "of", "not")
    found = []
    for start in range(len(parts)):
        for end in range(len(parts), start, -1):
            core = words.header_meaning("".join(parts[start:end]), inflected=end == start + 1)
            if core == "Quantity" and parts[end:] == ["no"] and len(parts[start]) < 3:
                continue  # Sl. No. numbers the rows, although SL is a quantity in Vietnamese
            if core and small.issuperset(parts[end:]):
                title = _joined_to(text, core, parts[:start], parts[end:])
                found.append((core != "Quantity", end - start, title is not None, title))
        if parts[start] not in small:
            break
    return max(found, key=lambda match: match[:3])[3] if found else None


def _agreed(text: str, titles: list[Title]) -> Title | None:
    meanings = frozenset(title.meaning or "" for title in titles)
    if meanings in ({"Passed", "Failed"}, {"Passed", "Failures"}):
        return Title(text, "Result") if "(" not in text or "/" in text else None
    meaning = next(iter(meanings)) if len(meanings) == 1 else _SHARPENED.get(meanings)
    return next((replace(t, text=text) for t in titles if t.meaning == meaning), None)


def _translated(text: str) -> Title | None:
    """One header in two languages. A half that is not known must be visibly foreign."""
    halves = [half for part in re.split(r"[/|]| - ", text) for half in _SCRIPTS.findall(part)]
    halves = [half for half in halves if any(map(str.isalpha, half))]
    if len(halves) < 2:
        return None
    titles = [_phrase(half) for half in halves]
    unknown = [half for half, title in zip(halves, titles) if title is None]
    if any(half.isascii() or words.cues(half) & {"running", "rate", "plan"} for half in unknown):
        return None
    known = [title for title in titles if title]
    if unknown and any(title.meaning in COUNTS for title in known):
        is_failure = any(title.meaning in ("Failures", "Failed") for title in known)
        if is_failure != any(words.hints_at(half, "failure") for half in unknown):
            return None
    return _agreed(text, known) if known else None


def _side_by_side(text: str) -> Title | None:
    """Two translations with only a space between them, as a line break in a cell leaves them."""
    parts = text.split()
    for split in range(1, min(len(parts), 5)):
        first, second = _phrase(" ".join(parts[:split])), _phrase(" ".join(parts[split:]))
        if first and second and (both := _agreed(text, [first, second])):
            return both if both.meaning in (first.meaning, "Result") else None
    return None


def _sense(text: str) -> Title | None:
    return _phrase(text) or _translated(text) or _side_by_side(text)


def unit_in(text: str) -> str:
    """The key of the unit in a header such as Load (kN), Load [kN] max or Load, kN."""
    inside = ("".join(groups) for groups in _BRACKETS.findall(text))
    return next((words.key(part) for part in inside if words.is_word(part, "unit")), "")


def qualified(title: Title, qualifier: str) -> Title:
    """The title with further words, from brackets or from a second header row."""
    if words.is_word(qualifier, "pieces") or not qualifier:
        return title
    counts = title.meaning in COUNTS
    if words.is_word(qualifier, "unit"):
        is_count = counts and title.meaning != "Hours"
        is_hours = words.key(qualifier) in ("h", "hr", "std", "ч")
        fits = not is_count and (title.meaning != "Hours" or is_hours)
        return replace(title, meaning=title.meaning if fits else None, unit=qualifier)
    other = _sense(qualifier)
    if other and (same := _agreed(title.text, [title, other])):
        return same
    contradicts = other is not None and other.meaning in COUNTS
    changed = words.cues(qualifier) & {"running", "rate", "plan", "intended", "retest", "limit"}
    if counts and (contradicts or changed):
        return Title(title.text)
    return replace(title, qualifier=qualifier)


def _measured(name: str, unit: str) -> Title | None:
    """A header such as measurement_mm or LSL bar."""
    title = _phrase(name) if words.is_word(unit, "unit") else None
    is_figure = title and title.meaning in ("Value", "Lower limit", "Upper limit")
    return replace(title, unit=unit) if title and is_figure else None


@lru_cache(maxsize=4096)
def read_title(cell: str) -> Title:
    text = values.tidy(cell)
    if len(text) > 120:
        return Title(text)
    title = _phrase(text)
    if title is None:
        inside = " ".join("".join(groups) for groups in _BRACKETS.findall(text)).strip()
        outside = _BRACKETS.sub(" ", text)
        if title := _sense(outside):
            title = qualified(replace(title, text=text), inside)
        elif inside and not outside.isascii() and not words.cues(outside):
            title = _sense(inside)
        elif found := _UNIT_LAST.fullmatch(text):
            title = _measured(found[1], found[2])
    if title is None or (title.meaning in COUNTS and "%" in text):
        return Title(text)
    return replace(title, text=text)
