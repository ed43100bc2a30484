"""The formula reference, as Markdown."""

from collections.abc import Iterator

from xlrel.cells.values import Cell
from xlrel.formulas.registry import _MOST_NEEDED, Formula, by_topic

_HEAD = """\
# Formula reference

<!-- Generated from the formula registry by `python run.py rebuild`. -->

## The ten that most people need

The starter workbook has seven of them as questions, with yellow cells to fill in.
"""
_ALL = """
## All the formulas

[Using the formulas](formulas.md) has the rules that they all share. `[x]` marks an optional
argument. In the examples, braces stand for a range, with `;` between its rows. The tests and the
self-test template run every example.
"""


def _typed(cell: Cell) -> str:
    if isinstance(cell, list):
        return "{" + "; ".join(", ".join(map(_typed, row)) for row in cell) + "}"
    return f'"{cell or ""}"' if cell is None or isinstance(cell, str) else str(cell)


def _example(formula: Formula) -> str:
    example = formula.example
    result = _typed(example.result) if isinstance(example.result, str) else f"{example.result:.7g}"
    place = " in row {}, column {}".format(*example.at) if example.at else ""
    return f"`={formula.name}({', '.join(map(_typed, example.cells))})` gives `{result}`{place}"


def _entry(formula: Formula) -> Iterator[str]:
    yield f"### {formula.name}\n\n`{formula.usage}`\n"
    yield from (f"{paragraph}\n" for paragraph in formula.paragraphs)
    yield from (f"- `{argument.name}`: {argument.help}" for argument in formula.arguments)
    yield f"\nExample: {_example(formula)}. Reference: {formula.example.source}.\n"


def _link(name: str) -> str:
    return f"[{name}](#{name.lower()})"


def markdown() -> str:
    topics = by_topic()
    lines = [_HEAD, "| Your question | Formula |", "|---|---|"]
    lines += [f"| {question} | {_link(name)} |" for name, question in _MOST_NEEDED.items()]
    lines += [_ALL, "| Topic | Formulas |", "|---|---|"]
    for topic, formulas in topics.items():
        lines.append(f"| {topic} | {', '.join(_link(formula.name) for formula in formulas)} |")
    lines.append("")
    for topic, formulas in topics.items():
        lines += [f"## {topic}\n", *(line for formula in formulas for line in _entry(formula))]
    return "\n".join(lines)
