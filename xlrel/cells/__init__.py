"""Cells, tables and files to typed values: the only place that reads what people type."""
