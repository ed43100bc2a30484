"""Getting the formulas into a spreadsheet program, taking them out, and finding what is wrong."""
