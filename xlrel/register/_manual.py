"""The manual's page on the register's columns."""

from xlrel._schema import columns

_TITLE = """# The register's columns

Fill in the columns in **bold**. All others are optional, and you may add columns of your own. Each
table also works as a CSV file or a DataFrame, with its columns in any order.
"""


def markdown() -> str:
    lines = [_TITLE]
    for table in dict.fromkeys(column.table for column in columns.COLUMNS):
        lines += [f"## {table}\n", "| Column | What to type |", "|---|---|"]
        for column in columns.of(table):
            lines.append(
                f"| {f'**{column.name}**' if column.needed else column.name} | {column.help} |"
            )
        lines.append("")
    return "\n".join(lines)
