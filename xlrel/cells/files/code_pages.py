"""Which code page a text is in, when it does not say.

A register has too few words for statistics alone. So the usual pages are ranked by the
headers and results that each makes of the bytes, and then by the cells that would be impossible
words in it. charset-normalizer speaks for the other Windows pages. Pages that tie are rivals.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice, pairwise

from xlrel.cells import words

_OTHER_PAGES = ["cp1255", "cp1256", "cp1257", "cp1258", "cp874", "cp932", "cp949", "cp950"]
_FOREIGN_CELL = re.compile(
    rb'(?<![^,;\t|\r\n"<>])[^,;\t|\r\n"<>\x80-\xff]*+[\x80-\xff][^,;\t|\r\n"<>]*'
)
_WORD = re.compile(r"[^\0-@\[-`{-\x7f\xa0°±µ§©®™€№«»„“”‘’–—…•·‰]+№?")

_WESTERN = (
    "äöüß",  # German, Finnish
    "àâæçéèêëîïôœùûü",  # French
    "áéíóúüñ",  # Spanish
    "áàâãçéêíóôõú",  # Portuguese
    "àèéìòù",  # Italian
    "åäöé",  # Swedish
    "æøåé",  # Danish, Norwegian
)
_CENTRAL = (
    "äöüß",  # German
    "ąćęłńóśźż",  # Polish
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíľňóôšťúýž",  # Slovak
    "áéíóöőúüű",  # Hungarian
    "ăâîşţ",  # Romanian
    "čćđšž",  # Croatian, Slovene
)
# Spellings that those languages lack, chiefly of the letters in which the two pages differ.
_NOT_WESTERN = re.compile(
    r"ñ(?![aeiouáéíóú])|[ìùò].|ã(?![oes]|$)|õ(?!e)|œ(?![dilnsu])|ê[bdgkwz]"
    r"|è[aiouyáíý]|[aeoy]è|[aeiou][æø]|ø[aíìá]"
)
_NOT_CENTRAL = re.compile(
    r"^ń|ń[aeiouáéíóú]|ă[oe]|őes$|ęnci|čre|(?<=[^aeiouyáéěíóúůý])[čř](?![aeiouyáéěíóúůý]|$)"
)
_NOT_TURKISH = re.compile(r"^ğ|[qwx]")
_CYRILLIC = re.compile(r"[а-яёіїєґў]+")
_NOT_CYRILLIC = re.compile(r"^[ъьы]|[аеиоуыэюяъь][ъьы]|[бвгджзйклмнпрстфхцчшщ]{6}")
_GREEK = re.compile(r"[α-ρσ-ω]*[άέήίόύώ][α-ρσ-ω]*ς?")  # one accent to a word
_SIGNS = re.compile(r"[a-zA-Z]*[²³ºª]|[ØøÄÖÜÉ£¥¼½¾×àéè]|[¿¡].*")  # as in m², Nº and Ø12


def _is_latin(alphabets: tuple[str, ...], misspelt: re.Pattern[str], word: str) -> bool:
    lower = word.replace("İ", "i").lower()
    accented = {letter for letter in lower if not letter.isascii()}
    return (
        any(accented <= set(alphabet) for alphabet in alphabets)
        and not accented.issuperset(lower)
        and not any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
        and not misspelt.search(lower)
    )


def _is_western(word: str) -> bool:
    return _SIGNS.fullmatch(word) is not None or _is_latin(_WESTERN, _NOT_WESTERN, word)


def _is_cyrillic(word: str) -> bool:
    lower = word.lower()
    is_spelt = _CYRILLIC.fullmatch(lower) and (word.isupper() or not _NOT_CYRILLIC.search(lower))
    return bool(is_spelt) and (word.islower() or word.isupper() or word.istitle())


def _is_chinese(word: str) -> bool:
    """Of punctuation and the 3,755 common characters, and not in the middle of a Latin word."""
    codes = (letter.encode("gb2312", "replace") for letter in word if not letter.isascii())
    is_common = all(b"\xb0" <= code < b"\xd8" or b"\xa1" <= code < b"\xa4" for code in codes)
    return is_common and not re.search(r"[a-zA-Z]{2}[^a-zA-Z][a-zA-Z]", word)


# In the order of preference, where nothing else decides.
_IS_WORD: dict[str, Callable[[str], bool]] = {
    "cp1252": _is_western,
    "cp1251": _is_cyrillic,
    "cp1250": partial(_is_latin, _CENTRAL, _NOT_CENTRAL),
    "gb18030": _is_chinese,
    "cp1254": partial(_is_latin, ("çğıöşüâ",), _NOT_TURKISH),
    "cp1253": lambda word: len(word) > 2 and _GREEK.fullmatch(word.lower()) is not None,
}


def _is_known(cell: str) -> bool:
    return words.is_header(cell) or words.is_total(cell) or cell.casefold() in words.RESULTS


def _rank(page: str, sample: list[bytes]) -> tuple[int, int]:
    """Lower is better: minus the cells that are known words, then the cells that are no words."""
    cells = [cell.decode(page, "replace").strip() for cell in sample]
    is_word = _IS_WORD[page]
    odd = sum(not all(w.isascii() or is_word(w) for w in _WORD.findall(cell)) for cell in cells)
    return -sum(map(_is_known, cells[:200])), odd


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def likely(data: bytes) -> list[str]:
    """The likeliest code page, followed by those that cannot be ruled out."""
    found = (cell[0][:200] for cell in islice(_FOREIGN_CELL.finditer(data), 100_000))
    sample = list(dict.fromkeys(found))[:2000]
    ranks = {page: _rank(page, sample) for page in _IS_WORD if _decodes(data, page)}
    ours = sorted(ranks, key=ranks.__getitem__)
    known, odd = ranks[ours[0]] if ours else (0, len(sample))
    tied = [page for page in ours if ranks[page] == (known, odd)]
    if known or not odd:
        return tied
    from charset_normalizer import from_bytes

    matches = from_bytes(b"\n".join(sample), cp_isolation=[*_IS_WORD, *_OTHER_PAGES])
    proposed = [match.encoding for match in matches if _decodes(data, match.encoding)]
    if 3 * odd > len(sample):
        agreed = [page for page in ours if page in proposed]
        return list(dict.fromkeys([*agreed[:1], *proposed[:2], *ours, *proposed]))
    best = matches.best()
    agrees = best is None or not set(tied).isdisjoint(best.could_be_from_charset)
    return tied if agrees or 10 * odd < len(sample) else list(dict.fromkeys(tied + proposed[:1]))
