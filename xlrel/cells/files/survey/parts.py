"""The parts of a zipped workbook and their XML, read as leniently as calamine reads them."""

import posixpath
import re
import zipfile
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import unquote
from xml.parsers import expat

Attributes = dict[str, str]


class Walker:
    """Handlers for XML. Tags come without their prefix, and attributes with theirs."""

    def start(self, tag: str, given: Attributes) -> None:
        """An element opens."""

    def end(self, tag: str) -> None:
        """An element closes."""

    def text(self, text: str) -> None:
        """Text, perhaps in several pieces."""


W = TypeVar("W", bound=Walker)


def _strictly(xml: bytes, walker: W) -> W:
    def refuse_entity(*_: object) -> None:
        raise ValueError("a workbook declares no entities, which could expand without end")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = lambda tag, given: walker.start(tag.rpartition(":")[2], given)
    parser.EndElementHandler = lambda tag: walker.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = walker.text
    parser.Parse(xml, True)
    return walker


_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))


def _mended(xml: bytes) -> bytes:
    """Without the slips of home-made exporters: stray bytes, and entities that only HTML has."""
    inner = xml[xml.find(b"<") : xml.rfind(b">") + 1].translate(None, _CONTROLS)
    if inner.startswith(b"<?xml"):
        inner = inner[inner.find(b"?>") + 2 :]
    try:
        inner.decode()
    except UnicodeDecodeError:
        inner = inner.decode("cp1252", "replace").encode()
    return re.sub(
        rb"&(?!(amp|lt|gt|quot|apos);)(?!#(?:[3-9]\d|\d{3,}|x[0-9a-fA-F]{3,});)", b"&amp;", inner
    )


def walk(xml: bytes, fresh: Callable[[], W]) -> W:
    """A new walker that has been through the XML. XML that is cut off raises an error."""
    try:
        return _strictly(xml, fresh())
    except expat.ExpatError:
        return _strictly(_mended(xml), fresh())


def elements(xml: bytes, wanted: str) -> list[Attributes]:
    """The attributes of every element with this name."""

    class Finder(Walker):
        def __init__(self) -> None:
            self.found: list[Attributes] = []

        def start(self, tag: str, given: Attributes) -> None:
            if tag == wanted:
                self.found.append(given)

    return walk(xml, Finder).found


class Parts:
    """An archive's parts by name, whatever their letter case and the direction of their slashes."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._entries = {self._key(part.filename): part for part in archive.infolist()}

    @staticmethod
    def _key(name: str) -> str:
        return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/")).lower()

    def __contains__(self, name: str) -> bool:
        return self._key(name) in self._entries

    def read(self, name: str) -> bytes:
        return self._archive.read(self._entries[self._key(name)])

    def links(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by the link's id."""
        folder, file = posixpath.split(name)
        listing = f"{folder}/_rels/{file}.rels"
        found = {}
        for link in elements(self.read(listing), "Relationship") if listing in self else ():
            target = link.get("Target", "").replace("\\", "/")
            beside = posixpath.join("/", folder, target)
            kind = link.get("Type", "").rpartition("/")[2]
            found[link.get("Id", "")] = kind, beside if beside in self else target
        return found

    def workbook(self) -> str | None:
        """The name of the main part, if this is a workbook of Excel's."""
        linked = [name for kind, name in self.links("").values() if kind == "officeDocument"]
        names = (*linked, "xl/workbook.xml", "xl/workbook.bin")
        return next((name for name in names if name in self), None)

    def beside(self, workbook: str, kind: str) -> bytes:
        """The workbook's styles or sharedStrings; empty if it has none."""
        linked = [name for its, name in self.links(workbook).values() if its == kind]
        usual = f"{posixpath.dirname(workbook)}/{kind}{posixpath.splitext(workbook)[1]}"
        return next((self.read(name) for name in (*linked, usual) if name in self), b"")
