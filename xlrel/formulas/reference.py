"""The formula reference, as Markdown."""

from collections.abc import Iterator

from xlrel.cells.values import Cell
from xlrel.formulas.registry import Formula, by_topic

_HEAD = """\
# Formula reference

<!-- Generated from the formula registry by `python run.py rebuild`. -->

[Using the formulas](formulas.md) has the rules that they all share. `[x]` marks an optional
argument. In the examples, braces stand for a range, with `;` between its rows. The tests and the
self-test template run every example.
"""


def _typed(cell: Cell) -> str:
    if isinstance(cell, list):
        return "{" + "; ".join(", ".join(map(_typed, row)) for row in cell) + "}"
    return f'"{cell or ""}"' if cell is None or isinstance(cell, str) else str(cell)


def _entry(formula: Formula) -> Iterator[str]:
    example = formula.example
    yield f"### {formula.name}\n\n`{formula.usage}`\n"
    yield from (f"{paragraph}\n" for paragraph in formula.paragraphs)
    yield from (f"- `{argument.name}`: {argument.help}" for argument in formula.arguments)
    result = _typed(example.result) if isinstance(example.result, str) else f"{example.result:.7g}"
    place = " in row {}, column {}".format(*example.at) if example.at else ""
    call = f"={formula.name}({', '.join(map(_typed, example.cells))})"
    yield f"\nExample: `{call}` gives `{result}`{place}. Reference: {example.source}.\n"


def markdown() -> str:
    topics = by_topic()
    lines = [_HEAD, "| Topic | Formulas |", "|---|---|"]
    for topic, formulas in topics.items():
        links = ", ".join(f"[{f.name}](#{f.name.lower()})" for f in formulas)
        lines.append(f"| {topic} | {links} |")
    lines.append("")
    for topic, formulas in topics.items():
        lines += [f"## {topic}\n", *(line for formula in formulas for line in _entry(formula))]
    return "\n".join(lines)
