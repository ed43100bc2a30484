"""The buttons on sheets: shapes that run our macros, laid over the cells named for them."""

import io
import posixpath
import zipfile
from itertools import count

from lxml import etree
from openpyxl.utils.cell import range_to_tuple

from xlrel.hosts._actions import IN_EXCEL, Action
from xlrel.workbooks.kit.look import NAVY

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_WORKBOOK, _TYPES = "xl/workbook.xml", "[Content_Types].xml"
_IN_FORMAT_1 = "'Start here'!$C$1:$D$2"  # beside the title: that register names no place
# Excel insists on the order of a sheet's elements, and these come after its drawing.
_AFTER_DRAWING = {
    "legacyDrawing",
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "AlternateContent",
    "webPublishItems",
    "tableParts",
    "extLst",
}
_SHAPE = """
<xdr:twoCellAnchor xmlns:xdr="{drawing}"
    xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">
  <xdr:from>
    <xdr:col>{left}</xdr:col><xdr:colOff>19050</xdr:colOff>
    <xdr:row>{top}</xdr:row><xdr:rowOff>19050</xdr:rowOff>
  </xdr:from>
  <xdr:to>
    <xdr:col>{right}</xdr:col><xdr:colOff>0</xdr:colOff>
    <xdr:row>{bottom}</xdr:row><xdr:rowOff>0</xdr:rowOff>
  </xdr:to>
  <xdr:sp macro="[0]!{macro}" textlink="">
    <xdr:nvSpPr><xdr:cNvPr id="{number}" name="{label}"/><xdr:cNvSpPr/></xdr:nvSpPr>
    <xdr:spPr>
      <a:prstGeom prst="roundRect"><a:avLst/></a:prstGeom>
      <a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>
      <a:ln><a:noFill/></a:ln>
    </xdr:spPr>
    <xdr:txBody>
      <a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"/>
      <a:lstStyle/>
      <a:p>
        <a:pPr algn="ctr"/>
        <a:r>
          <a:rPr lang="en-GB" sz="1100" b="1">
            <a:solidFill><a:srgbClr val="FFFFFF"/></a:solidFill>
            <a:latin typeface="Calibri"/>
          </a:rPr>
          <a:t>{label}</a:t>
        </a:r>
      </a:p>
    </xdr:txBody>
  </xdr:sp>
  <xdr:clientData fPrintsWithSheet="0"/>
</xdr:twoCellAnchor>
"""


def _links_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return f"{folder}/_rels/{name}.rels"


class _Package:
    """A workbook's XML parts, parsed when they are first asked for."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.names = set(archive.namelist())
        self.changed: dict[str, etree._Element] = {}
        self._archive = archive

    def read(self, part: str) -> etree._Element:
        if part in self.changed:
            return self.changed[part]
        return etree.fromstring(self._archive.read(part), etree.XMLParser(resolve_entities=False))

    def edit(self, part: str, empty: str = "") -> etree._Element:
        self.changed[part] = self.read(part) if part in self.names else etree.fromstring(empty)
        self.names.add(part)
        return self.changed[part]

    def linked(self, part: str, element: etree._Element) -> str:
        """The part that an element's r:id leads to."""
        targets = {link.get("Id"): link.get("Target") for link in self.read(_links_of(part))}
        target = posixpath.join(posixpath.dirname(part), targets[element.get(f"{{{_OFFICE}}}id")])
        return posixpath.normpath(target).lstrip("/")


def _place(package: _Package, action: Action) -> tuple[str, tuple[int, int, int, int]] | None:
    """The sheet's part, and the first column, first row, last column and last row, from 1."""
    workbook = package.read(_WORKBOOK)
    names = {name.get("name"): name.text for name in workbook.iterfind("{*}definedNames/*")}
    if "Register_fault" in names:
        names.setdefault("Make_report", _IN_FORMAT_1)
    try:
        title, corners = range_to_tuple(names.get(action.place) or "")
    except ValueError:  # the workbook has no such button, or the cells were deleted
        return None
    for sheet in workbook.iterfind("{*}sheets/*"):
        if sheet.get("name") == title.replace("''", "'") and all(corners):
            return package.linked(_WORKBOOK, sheet), corners
    return None


def _new_drawing(package: _Package, sheet_part: str) -> str:
    numbered = (f"xl/drawings/drawing{number}.xml" for number in count(1))
    part = next(name for name in numbered if name not in package.names)
    types = package.edit(_TYPES)
    override = f"{{{etree.QName(types).namespace}}}Override"
    etree.SubElement(types, override, PartName=f"/{part}", ContentType=_DRAWING_TYPE)

    links = package.edit(_links_of(sheet_part), f'<Relationships xmlns="{_LINKS}"/>')
    taken = {link.get("Id") for link in links}
    link = next(name for number in count(1) if (name := f"rId{number}") not in taken)
    target = posixpath.relpath(part, posixpath.dirname(sheet_part))
    kind = f"{_OFFICE}/drawing"
    etree.SubElement(links, f"{{{_LINKS}}}Relationship", Id=link, Type=kind, Target=target)

    sheet = package.edit(sheet_part)
    later = [e for e in sheet.iterfind("*") if etree.QName(e).localname in _AFTER_DRAWING]
    tag = f"{{{etree.QName(sheet).namespace}}}drawing"
    drawing = etree.SubElement(sheet, tag, {f"{{{_OFFICE}}}id": link}, {"r": _OFFICE})
    if later:
        later[0].addprevious(drawing)
    return part


def _add(package: _Package, action: Action) -> None:
    place = _place(package, action)
    if place is None:
        return
    sheet, (left, top, right, bottom) = place
    link = package.read(sheet).find("{*}drawing")
    part = _new_drawing(package, sheet) if link is None else package.linked(sheet, link)
    shapes = package.read(part).iter("{*}sp") if part in package.names else ()
    if any(shape.get("macro", "").endswith(action.macro) for shape in shapes):
        return
    drawing = package.edit(part, f'<xdr:wsDr xmlns:xdr="{_DRAWING}"/>')
    number = 1 + max((int(shape.get("id")) for shape in drawing.iter("{*}cNvPr")), default=1)
    corners = {"left": left - 1, "top": top - 1, "right": right, "bottom": bottom}
    names = {"macro": action.macro, "label": action.label, "number": number}
    shape = _SHAPE.format(drawing=_DRAWING, colour=NAVY[1:], **names, **corners)
    drawing.append(etree.fromstring(shape, etree.XMLParser(remove_blank_text=True)))


def parts(workbook: bytes) -> dict[str, bytes]:
    """The parts to replace or add; none if the workbook has every button that it names."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        package = _Package(archive)
        for action in IN_EXCEL:
            _add(package, action)
    return {
        name: etree.tostring(root, encoding="UTF-8", xml_declaration=True, standalone=True)
        for name, root in package.changed.items()
    }
