"""Bytes to text. A guess at the encoding is stated, and is refused if lots' names hang on it."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlrel._schema.findings import Finding, Offer, Place, Severity
from xlrel.cells.files import code_pages
from xlrel.cells.files.refusals import damaged
from xlrel.cells.tables import Grid, find_header, title_key
from xlrel.cells.values import show
from xlrel.errors import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Programs that declare one of these write the Windows page that extends it.
_EXTENDED = {"iso8859-1": "cp1252", "ascii": "cp1252", "gb2312": "gb18030", "gbk": "gb18030"}
_SCRIPTS = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1252": "Western",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "gb18030": "Chinese",
}


def codec(encoding: str) -> str | None:
    """Python's name for an encoding such as Windows-1250, 1250 or GBK; None if there is none."""
    try:
        name = codecs.lookup(re.sub(r"(?i)^(windows[- ]?)?(?=\d+$)", "cp", encoding.strip())).name
        "Lot".encode(name)
    except (LookupError, ValueError):
        return None
    return _EXTENDED.get(name, name)


def _called(page: str) -> str:
    return "GBK" if page == "gb18030" else page.replace("cp", "Windows-")


def marked(data: bytes) -> str | None:
    """The Unicode encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) > len(head) / 20:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    """Also with a few damaged bytes, which no code page would mend."""
    start = re.search(rb"[\x80-\xff]", data)
    text = data[start.start() :][: 2**20].decode("utf-8", "replace") if start else ""
    return 4 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore"))


@dataclass(frozen=True)
class Decoded:
    """`guesses` is empty for a known encoding; otherwise the page used, and then its rivals."""

    text: str
    guesses: Sequence[str] = ()

    def account(self, name: str, grids: Sequence[Grid], notices: list[str]) -> None:
        """Say what was guessed, once the text has become these grids."""
        if not self.guesses:
            return
        page = self.guesses[0]
        for place, cell in _foreign_names(grids) if len(self.guesses) > 1 else ():
            raw = cell.encode(page, "ignore")
            readings = {raw.decode(p, "replace"): p for p in reversed(self.guesses[:4])}
            if len(readings) > 1:
                raise _in_doubt(
                    place, {_called(its): text for text, its in reversed(readings.items())}
                )
        sample = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", self.text[:100_000])
        sure = "" if len(self.guesses) == 1 else ", a doubtful guess"
        notices.append(
            f"{name} was read as {_called(page)} ({_SCRIPTS[page]}){sure}"
            + (f", which gives {show(sample[0])}" if sample else "")
            + ". If words look wrong, save it as CSV UTF-8, or add --encoding."
        )


def _in_doubt(place: Place, readings: dict[str, str]) -> FileError:
    """`readings` has a name as each code page gives it."""

    def text(flag: str, remedy: str) -> str:
        options = ", or ".join(f"{show(name)} ({flag}{page})" for page, name in readings.items())
        return (
            f"the file does not say which code page it is in, and this can be read as {options}. "
            f"{remedy} the right one, or save the file as CSV UTF-8."
        )

    error = FileError(f"{place}: {text('--encoding ', 'Add')}")
    offers = tuple(Offer("Encoding", page) for page in readings)
    samples = tuple(readings.values())
    error.findings = (
        Finding("encoding", Severity.FAULT, text("", "Choose"), (place,), None, offers, samples),
    )
    return error


def _foreign_names(grids: Sequence[Grid]) -> Iterator[tuple[Place, str]]:
    """The lot names that are not plain ASCII, or any such cell where there is no Lot column."""
    for grid in grids:
        header = find_header(grid, ["Lot"])
        titles = grid.rows[header] if header is not None else []
        columns = [column for column, title in enumerate(titles) if title_key(title) == "lot"]
        for line in range(0 if header is None else header + 1, len(grid.rows)):
            for column in columns or range(len(grid.rows[line])):
                cell = grid.rows[line][column]
                if isinstance(cell, str) and not cell.isascii():
                    yield grid._place(line, column), cell


def decode(
    name: str, data: bytes, encoding: str | None = None, declared: str | None = None
) -> Decoded:
    """A byte-order mark comes first, then the user's `encoding`, UTF-8, and what is `declared`."""
    page = marked(data) or encoding
    if page is None and _is_utf8(data):
        page = "utf-8"
    elif page is None and declared and not (codec(declared) or "utf").startswith("utf"):
        page = codec(declared)
    guesses = [] if page else code_pages.likely(data)
    try:
        text = data.decode(page or next(iter(guesses), "utf-8"))
    except UnicodeDecodeError as error:
        if b"\0" in data:
            raise damaged(name) from None
        row = data.count(b"\n", 0, error.start) + 1
        remedy = (
            f"It is not in {_called(encoding)}: correct --encoding, or leave it out."
            if encoding and encoding == page
            else "Type it again and save the file as CSV UTF-8, or name its code page with "
            "--encoding."
        )
        refusal = FileError(f"{name}, row {row} holds a character that cannot be read. {remedy}")
        plain = "it holds a character that cannot be read. Save the file as CSV UTF-8."
        refusal.findings = (Finding("encoding", Severity.FAULT, plain, (Place(name, row),)),)
        raise refusal from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise damaged(name)
    return Decoded(text, guesses)
