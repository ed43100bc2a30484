"""What every workbook is built from: cells and formulas, their stored results, one look."""
