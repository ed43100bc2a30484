"""What an .ods workbook stores beside its values."""

from xlrel.cells.files.survey.parts import Attributes, Parts, Walker, walk
from xlrel.workbooks.upgrade._stored.model import Link, Stored, StoredSheet, Thing

_CELLS = ("table-cell", "covered-table-cell")
_DRAWN = {"image": "Picture", "object": "Chart"}
_SHAPES = ("custom-shape", "text-box", "rect")


def read(parts: Parts) -> Stored:
    stored = walk(parts.read("content.xml"), _Book).stored
    if "Basic/script-lc.xml" in parts:
        stored.things.append(Thing("Macros, if you wrote any"))
    return stored


class _Book(Walker):
    def __init__(self) -> None:
        self.stored, self.sheet = Stored(), StoredSheet()
        self.formulas: dict[tuple[int, int], str] = {}
        self.row = self.column = self.height = self.width = 0
        self.words: list[str] = []

    def start(self, tag: str, given: Attributes) -> None:
        at = self.row, self.column
        if tag in _CELLS:
            self.column += self.width
            self.width = int(given.get("table:number-columns-repeated", 1))
            if "table:formula" in given:
                self._formula(given)
        elif tag == "table-row":
            self.row, self.column, self.width = self.row + self.height, 0, 0
            self.height = int(given.get("table:number-rows-repeated", 1))
        elif tag == "table" and "table:name" in given:
            self.row = self.height = 0
            self.formulas = self.stored.formulas[given["table:name"]] = {}
            self.sheet = self.stored.sheets[given["table:name"]] = StoredSheet(self.formulas)
        elif tag == "a" and at not in self.sheet.links:
            self.sheet.links[at] = Link(given.get("xlink:href", ""))
        elif tag == "a":
            self.sheet.things.append(Thing("Link", given.get("xlink:href", "")))
        elif tag in _DRAWN:
            self.sheet.things.append(Thing(_DRAWN[tag]))
        elif tag == "creator" or tag in _SHAPES:
            self.words = []
        elif tag in ("named-range", "named-expression"):
            meaning = given.get("table:cell-range-address") or given.get("table:expression", "")
            self.stored.names.append((given.get("table:name", ""), meaning))

    def _formula(self, given: Attributes) -> None:
        text = "=" + given["table:formula"].partition("=")[2]
        for row in range(self.row, self.row + self.height):
            self.formulas |= {(row, self.column + n): text for n in range(self.width)}
        if down := int(given.get("table:number-matrix-rows-spanned", 0)):
            across = int(given.get("table:number-matrix-columns-spanned", 1))
            last = self.row + down - 1, self.column + across - 1
            self.sheet.arrays.append(((self.row, self.column), last))

    def text(self, text: str) -> None:
        self.words.append(text)

    def end(self, tag: str) -> None:
        if tag == "creator":
            self.sheet.authors[self.row, self.column] = "".join(self.words)
        elif tag in _SHAPES:
            self.sheet.things.append(Thing("Text box or shape", " ".join(self.words).strip()))
        elif tag == "table-row":
            self.words = []
