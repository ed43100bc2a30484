"""All that a register of format 3 shows, as one table of REGISTER_VIEW.

workbook     what the workbook tells of itself
table        where each thing stands in it, which saved workbooks rely on
lines        what is said of a lot, on Results and beside its rows
pages        text that flows down a sheet, and so is never cut
to_do, certificate, pull_list, regrouping    those sheets
view         puts them together
"""
