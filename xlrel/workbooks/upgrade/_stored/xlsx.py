"""What an .xlsx or .xlsm workbook stores beside its values."""

import html
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from lxml import etree
from xlsxwriter.utility import xl_cell_to_rowcol

from xlrel.cells.files.survey.parts import Parts
from xlrel.cells.files.survey.xlsx_sheets import NO_CELLS
from xlrel.workbooks.upgrade._stored.model import BUTTON, At, Link, Stored, StoredSheet, Thing

_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^>]*)(?<!/)>\s*<(?:\w+:)?f\b([^>]*?)(?:/>|>([^<]*))",
)
_ADDRESS = re.compile(rb"""\br=["']([A-Za-z]+)(\d+)""")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_DRAWN = {"pic": "Picture", "graphicFrame": "Chart", "sp": "Text box or shape"}
_LINKED = {
    "vbaProject": "Macros, if you wrote any",
    "externalLink": "A link to another workbook",
    "connections": "A connection to outside data",
    "pivotTable": "Pivot table (its values are kept)",
    "oleObject": "Embedded file",
    "package": "Embedded file",
}
_PROPERTIES = ("title", "subject", "keywords", "description", "category")


def _tree(xml: bytes) -> Any:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False, recover=True))


def _text(element: Any, tag: str = "t") -> str:
    return " ".join(part.text for part in element.iter(f"{{*}}{tag}") if part.text)


def _link_id(element: Any) -> str:
    return next((value for name, value in element.items() if name.endswith("}id")), "")


def _at(address: str) -> At:
    return xl_cell_to_rowcol(address.partition(":")[0].upper())


def read(parts: Parts) -> Stored:
    main = parts.workbook() or "xl/workbook.xml"
    if main.endswith(".bin"):
        raise ValueError("an .xlsb workbook is not XML")
    workbook, links = _tree(parts.read(main)), parts.links(main)
    stored = Stored(things=[Thing(_LINKED[k]) for k, _ in links.values() if k in _LINKED])
    stored.things.extend(_properties(parts))
    stored.names.extend((n.get("name"), n.text or "") for n in workbook.iter("{*}definedName"))
    people = {
        person.get("id"): person.get("displayName", "")
        for kind, name in links.values()
        if kind == "person"
        for person in _tree(parts.read(name)).iter("{*}person")
    }
    for sheet in workbook.iter("{*}sheet"):
        kind, part = links.get(_link_id(sheet), (NO_CELLS[-1], ""))
        if kind in NO_CELLS:
            stored.things.append(Thing("A sheet with a chart or macros", sheet.get("name")))
            continue
        found = stored.sheets[sheet.get("name")] = _sheet(parts, part, people)
        found.state = sheet.get("state", "visible")
        stored.formulas[sheet.get("name")] = found.formulas or {}
    return stored


def _properties(parts: Parts) -> Iterator[Thing]:
    for kind, name in parts.links("").values():
        if kind in ("core-properties", "custom-properties") and name in parts:
            for element in _tree(parts.read(name)).iterchildren("{*}*"):
                label = element.get("name") or etree.QName(element).localname
                text = "".join(element.itertext()).strip()
                if text and (label in _PROPERTIES or kind == "custom-properties"):
                    yield Thing(f"The file's {label}", text)


def _sheet(parts: Parts, part: str, people: dict[str, str]) -> StoredSheet:
    xml, found = parts.read(part), StoredSheet()
    _read_formulas(xml, found)
    start, end = xml.find(b"sheetData>"), xml.rfind(b"sheetData>")
    rest = _tree(xml[: xml.rfind(b"<", 0, start)] + xml[end + 10 :] if start < end else xml)
    folder, file = posixpath.split(part)
    listing = f"{folder}/_rels/{file}.rels"
    relations = _tree(parts.read(listing)).iter("{*}Relationship") if listing in parts else ()
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for link in rest.iter("{*}hyperlink"):
        mark = f"#{link.get('location')}" if link.get("location") else ""
        target = targets.get(_link_id(link), "") + mark
        found.links[_at(link.get("ref"))] = Link(target, link.get("tooltip", ""))
    found.header, found.footer = _text(rest, "oddHeader"), _text(rest, "oddFooter")
    for tag in ("evenHeader", "evenFooter", "firstHeader", "firstFooter"):
        if (text := _text(rest, tag)) not in ("", found.header, found.footer):
            found.things.append(Thing("Header or footer of some pages", text))
    for kind, name in sorted(parts.links(part).values()):  # threads come after their copies
        if kind in _LINKED:
            found.things.append(Thing(_LINKED[kind]))
        elif kind == "drawing" and name in parts:
            found.things += _drawn(_tree(parts.read(name)))
        elif kind in ("comments", "threadedComment") and name in parts:
            found.authors |= _authors(_tree(parts.read(name)), people)
    return found


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    return _at(f"{letters.decode()}1")[1]


def _read_formulas(xml: bytes, found: StoredSheet) -> None:
    """By pattern, since a parser takes seconds over a register's 200,000 calculated cells."""
    formulas: dict[At, str] = {}
    texts: dict[bytes, str] = {}
    shared: dict[bytes, str] = {}
    for match in _FORMULA.finditer(xml) if b"f>" in xml or b"f " in xml else ():
        cell, options, code = match.groups(b"")
        address = _ADDRESS.search(cell)
        if address is None:
            return
        given = dict(_ATTRIBUTE.findall(options)) if options else {}
        if code not in texts:
            texts[code] = f"={html.unescape(code.decode(errors='replace'))}"
        text = shared.setdefault(given[b"si"], texts[code]) if b"si" in given else texts[code]
        formulas[int(address[2]) - 1, _column(address[1])] = text
        if given.get(b"t") == b"array":
            first, _, last = given[b"ref"].decode().partition(":")
            found.arrays.append((_at(first), _at(last or first)))
    found.formulas = formulas


def _drawn(drawing: Any) -> Iterator[Thing]:
    for shape in drawing.iter(*(f"{{*}}{tag}" for tag in _DRAWN)):
        what = BUTTON if shape.get("macro") else _DRAWN[etree.QName(shape).localname]
        yield Thing(what, _text(shape))


def _authors(comments: Any, people: dict[str, str]) -> dict[At, str]:
    names = dict(enumerate(author.text or "" for author in comments.iter("{*}author")))
    found = {
        _at(comment.get("ref")): names.get(int(comment.get("authorId", 0)), "")
        for comment in comments.iter("{*}comment")
    }
    threads: dict[At, dict[str, None]] = {}
    for reply in comments.iter("{*}threadedComment"):
        threads.setdefault(_at(reply.get("ref")), {})[people.get(reply.get("personId"), "")] = None
    return found | {at: ", ".join(authors) for at, authors in threads.items()}
