"""The templates and the report: one file a workbook, and one kit that gives them their look."""
