"""Sizes beyond which input is refused, so that nothing can freeze a spreadsheet."""

COUNT = 10**9
MAGNITUDE = 1e100  # squares and sums of such numbers still fit a float
DATA_ROWS = 200_000
RANGE_CELLS = 4_000_000
BROADCAST_CELLS = 200_000
COMPARED_LOTS = 5_000
GROUPED_LOTS = 200
BLOCKS = 200
UNITS = 1_000
MIXED_UNITS = 200
PLAN_TRIALS = 100_000
PLAN_ROWS = 5_000
VALUED_TESTS = 200_000
SECONDS = 3.0  # a backstop for loops whose cost depends on the data
CELL_TEXT = 255  # longer text from a VBA function is reported to give #VALUE!

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 500 * 2**20
COMPRESSION_RATIO = 200
FILE_ROWS = 1_048_576
FILE_CELLS = 20_000_000
FILE_VALUES = 4_000_000  # filled cells of a workbook, or different cells of a text file
REGISTER_LOTS = 100_000
