"""The words that people use for headers, results and settings, from the files in languages/."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

_HAN = "\u3400-\u9fff"
_MARKS = re.compile("[\u0300-\u036f\ufe0e\ufe0f]")
_NUMERO = re.compile(r"[nN]\.?[°º]")
_DIGIT = re.compile(r"\d")
_LONGEST_WORD = 26
_STROKED = str.maketrans("łđø", "ldo")
_PUNCTUATION = re.compile(r"[\s_.,:;*?/'’#%()\-–]+")
_TOKEN = re.compile(rf"[{_HAN}]+|[^\W\d_{_HAN}]+|\d+|[#%]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z])")
_LANGUAGES = [
    tomllib.loads(file.read_text("utf-8"))
    for file in sorted(Path(__file__).with_name("languages").glob("*.toml"))
]


def fold(text: str) -> str:
    """Text without its letter case and accents."""
    if text.isascii():
        return text.lower()
    plain = unicodedata.normalize("NFKD", _NUMERO.sub("no", text))
    return _MARKS.sub("", plain).casefold().translate(_STROKED)


def key(text: str) -> str:
    """A word without its case, accents, spaces and punctuation. A lone sign such as + is kept."""
    folded = fold(text)
    return _PUNCTUATION.sub("", folded) or folded.strip()


def tokens(text: str) -> list[str]:
    """The words, numbers and runs of Chinese characters in a short text, folded."""
    return _TOKEN.findall(fold(_CAMEL.sub(" ", text[:200])))


def is_chinese(text: str) -> bool:
    return "\u3400" <= text[:1] <= "\u9fff"


def listed(table: str) -> Iterator[tuple[str, str]]:
    """Each word of one table in every language, with the name that it is listed under."""
    for language in _LANGUAGES:
        for name, entries in language.get(table, {}).items():
            yield from ((word, name) for word in entries)


@cache
def meanings(table: str) -> dict[str, str]:
    return {key(word): name for word, name in listed(table) if not word.endswith("*")}


@cache
def _stems() -> dict[str, str]:
    return {key(word): name for word, name in listed("headers") if word.endswith("*")}


def header_meaning(word: str, inflected: bool = True) -> str | None:
    """The name that a header's key is listed under, as it stands or with another ending."""
    stems = (_stems().get(word[: len(word) - cut]) for cut in range(4 if inflected else 0))
    return meanings("headers").get(word) or next(filter(None, stems), None)


@cache
def cell_words(kind: str) -> frozenset[str]:
    return frozenset(key(word) for word, name in listed("cells") if name == kind)


def is_word(cell: object, *kinds: str) -> bool:
    """Whether the whole cell is a word of one of these kinds in the `cells` table."""
    if not isinstance(cell, str) or len(text := cell.strip()) > _LONGEST_WORD or not text:
        return False
    if len(text) > 2 and _DIGIT.search(text):  # only 1 and 0 are listed with a digit
        return False
    word = key(text)
    return any(word in cell_words(kind) for kind in kinds)


@cache
def phrases(table: str) -> dict[str, list[str]]:
    """A table's phrases by name, as they would stand in a `spaced` text."""
    found: dict[str, list[str]] = {}
    for word, name in listed(table):
        before, after = (
            "" if end == "*" or is_chinese(word) else " " for end in word[0] + word[-1]
        )
        found.setdefault(name, []).append(before + " ".join(tokens(word)) + after)
    return found


def spaced(text: str) -> str:
    """The tokens, each between spaces."""
    return f" {' '.join(tokens(text))} "


def hints_at(text: str, cue: str, table: str = "cues") -> bool:
    """Whether the text holds a phrase that the table lists under this name."""
    return any(map(spaced(text).__contains__, phrases(table)[cue]))


@lru_cache(maxsize=4096)
def cues(text: str) -> frozenset[str]:
    return frozenset(cue for cue in phrases("cues") if hints_at(text, cue))


@cache
def _months() -> dict[str, int]:
    found: dict[str, set[int]] = {}
    for language in _LANGUAGES:
        for number, spellings in enumerate(language.get("calendar", {}).get("months", ()), 1):
            for name in fold(spellings).split():
                for end in range(min(3, len(name)), len(name) + 1):
                    found.setdefault(name[:end], set()).add(number)
    return {start: min(numbers) for start, numbers in found.items() if len(numbers) == 1}


def month(word: str) -> int | None:
    """The number of the month with this name, in full or cut short."""
    return _months().get(fold(word))


def is_period(text: str) -> bool:
    """Whether a sheet's or a section's name is a stretch of time: Feb, Week 7, 2026-02."""
    parts = tokens(text)
    dated = re.search(r"(19|20)\d\d", text) and all(map(str.isdigit, parts))
    numbered = "period" in cues(text) and any(map(str.isdigit, parts))
    return bool(dated or numbered or any(map(month, parts))) and not is_copy(text)


def is_copy(name: str) -> bool:
    """Whether a sheet or a file is named like a copy or a summary of another."""
    return hints_at(name, "copy") or re.search(r"\(\d\)", name) is not None


def _either(true: str, false: str) -> dict[str, bool]:
    return {word: name == true for word, name in listed("cells") if name in (true, false)}


RESULTS = _either("pass", "fail")
ANSWERS = _either("yes", "no")
METHODS = dict(listed("methods"))
TOTALS = cell_words("total")

# What a header stands for where there are no values under it to say otherwise.
_USUALLY = {"Quantity": "Size", "Sample": "Tested", "Target": "Required", "Failed": "Failures"}


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """The key of the standard header that this text stands for, ignoring a unit in brackets."""
    word = key(re.sub(r"[(\[].*?[)\]]|, *(шт|ч|pcs)\.?$", "", text[:200]))
    word = word.removeprefix("default")
    name = header_meaning(word, inflected=" " not in text.strip())
    return key(_USUALLY.get(name, name)) if name else word


def is_header(text: str) -> bool:
    return header_key(text) in meanings("headers")


def is_total(text: str) -> bool:
    """Whether the text is a word for a total, or starts or ends with one: "Kettle total"."""
    if len(text) > 80 or (text[-1:].isdigit() and " " not in text):
        return False
    parts = fold(text).replace(":", " ").split()
    if not parts:
        return False
    ends = {parts[0], parts[-1], "".join(parts[:2]), "".join(parts[-2:]), "".join(parts)}
    if not text.isascii():
        ends |= {parts[0][:2], parts[-1][-2:]}  # Chinese has no spaces
    return not TOTALS.isdisjoint(_PUNCTUATION.sub("", "|".join(ends)).split("|"))
