"""The plain register's parts: a second implementation, in Excel 2016's own functions."""
