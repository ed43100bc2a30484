"""A rectangle of cells on a sheet, which prints as its absolute address."""

from dataclasses import dataclass, replace
from functools import lru_cache

from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol, xl_range_abs


@dataclass(frozen=True)
class Area:
    sheet: str
    top: int
    left: int
    height: int = 1
    width: int = 1

    @classmethod
    @lru_cache(maxsize=256)
    def read(cls, address: str, sheet: str) -> "Area":
        named, _, cells = address.rpartition("!")
        corners = [xl_cell_to_rowcol(corner) for corner in cells.split(":")]
        return cls(named.strip("'") or sheet, *corners[0]).to(cls("", *corners[-1]))

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.top, self.left, self.top + self.height - 1, self.left + self.width - 1

    def to(self, other: "Area") -> "Area":
        _, _, bottom, right = other.corners
        return replace(self, height=bottom - self.top + 1, width=right - self.left + 1)

    def cell(self, row: int, column: int = 0) -> "Area":
        return Area(self.sheet, self.top + row, self.left + column)

    def column(self, index: int) -> "Area":
        return replace(self, left=self.left + index, width=1)

    @property
    def body(self) -> "Area":
        """Without the header row."""
        return replace(self, top=self.top + 1, height=self.height - 1)

    def __str__(self) -> str:
        return f"{quote_sheetname(self.sheet)}!{xl_range_abs(*self.corners)}"
