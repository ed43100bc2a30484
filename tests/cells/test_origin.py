from xlrel._schema.findings import Place
from xlrel.cells._origin import Origin
from xlrel.cells.grids import Grid


def test_a_reshaped_grid_names_the_cell_that_the_user_typed_in():
    source = Grid.of_sheet("log.xlsx", "May", [["Sample", "Lot 5"], [1, "OK"], [2, "NG"]], ())
    cells = {(1, 0): (0, 1), (1, 1): (1, 1), (2, 0): (0, 1), (2, 1): (2, 1)}
    rows = [["Lot", "Result", "Test"], ["5", "OK", "Burst"], ["5", "NG", "Burst"]]
    grid = Grid(source.name, rows, origin=Origin(source, lambda *at: cells.get(at)))
    assert grid._place(2, 1) == Place("log.xlsx, sheet May", 3, "B")
    assert grid.place(2, 0) == "log.xlsx, sheet May, cell B1"
    assert grid.place(2, 2) == grid.place(2) == "log.xlsx, sheet May, row 3"
