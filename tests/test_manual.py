import ast
import re
import shlex
import shutil
from pathlib import Path

import pytest

from xlrel.cli import main
from xlrel.register import _manual

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CHANGE_THE_COMPUTER = ("install", "uninstall", "doctor", "report")  # tests/hosts has these


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists() and (not anchor or anchor in anchors(path)), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def examples(page):
    """Its commands and its Python, in order."""
    found = re.finditer(
        r"(?ms)^```python\n(.*?)^```|^(?:    |\$ )?(xlrel [^\n]*)$", page.read_text("utf-8")
    )
    in_blocks = (m for m in found if m[1] or m[0] != m[2] or is_fenced(m.string[: m.start()]))
    return [(match[1], match[2]) for match in in_blocks]


def is_fenced(before):
    return before.count("```") % 2 == 1


def run_python(code):
    """A comment after an expression is the value that it must give."""
    names, lines = {}, code.splitlines()
    for statement in ast.parse(code).body:
        _, _, shown = lines[statement.end_lineno - 1].partition("  # ")
        if isinstance(statement, ast.Expr) and shown:
            assert eval(ast.unparse(statement), names) == ast.literal_eval(shown)
        else:
            exec(ast.unparse(statement), names)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert main(["demo", str(folder)]) == 0
    return folder


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_every_example_runs_on_the_demos_files(page, demo, tmp_path, capsys):
    for path in (path for path in demo.iterdir() if path.name in str(examples(page))):
        shutil.copy(path, tmp_path)
    for code, command in examples(page):
        if code:
            run_python(code)
        elif (words := shlex.split(command, comments=True))[1] not in CHANGE_THE_COMPUTER:
            assert main(words[1:]) == 0, f"{command}\n{capsys.readouterr().err}"


def test_the_page_of_columns_is_current():
    assert (ROOT / "docs/columns.md").read_text("utf-8") == _manual.markdown()
