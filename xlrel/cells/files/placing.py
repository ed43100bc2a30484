"""A sheet that is filled cell by cell from markup, within the limits of a file."""

from dataclasses import dataclass, field

from xlrel.cells.files.refusals import check_extent, check_values
from xlrel.cells.files.survey.findings import PLAIN, Look, Survey
from xlrel.cells.tables import Grid
from xlrel.cells.values import Cell, Rows


@dataclass
class Sheet:
    """`earlier` is the sheet before it in the file, whose cells count towards the limits."""

    file: str
    title: str
    earlier: "Sheet | None" = None
    rows: Rows = field(default_factory=list)
    survey: Survey = field(default_factory=Survey)

    def __post_init__(self) -> None:
        self._cells_before: int = 0
        if before := self.earlier:
            self._cells_before = before._cells_before + before.survey.rows * before.survey.columns
            self.survey.filled = before.survey.filled

    def put(self, row: int, column: int, value: Cell, look: Look = PLAIN) -> None:
        if value == "":
            self.survey.marks.paint(row, column, look.colour, is_filled=False)
            return
        survey = self.survey
        survey.filled += 1
        check_values(self.file, survey.filled)
        if row >= survey.rows or column >= survey.columns:
            survey.reach(row + 1, column + 1)
            check_extent(self.file, survey.rows, survey.columns, self._cells_before)
            self.rows.extend([] for _ in range(row + 1 - len(self.rows)))
        cells = self.rows[row]
        cells.extend([""] * (column + 1 - len(cells)))
        cells[column] = value
        survey.note(row, column, look)

    def grid(self) -> Grid:
        for cells in self.rows:
            cells.extend([""] * (self.survey.columns - len(cells)))
        return self.survey.grid(self.file, self.title, self.rows)
