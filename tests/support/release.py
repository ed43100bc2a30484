"""Small registers of format 3, written as CSV text."""

import contextlib
import io
import json
from pathlib import Path

from xlrel.cli import main
from xlrel.register.assessment import assess

SETTINGS = "Setting,Value\nRequired,0.9\nConfidence,0.9\nMethod,Sequential\n"


def written(**tables):
    paths = [Path(f"{name}.csv") for name in {"settings": SETTINGS} | tables]
    for path, text in zip(paths, ({"settings": SETTINGS} | tables).values()):
        path.write_text("\n".join(line.strip() for line in text.strip().splitlines()) + "\n")
    return paths


def run(*flags, **tables):
    """The exit code, the JSON with its lots by name, and what was said besides."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(["assess", *map(str, written(**tables)), "--json", *flags])
    found = json.loads(out.getvalue() or '{"lots": []}')
    return status, found | {"lots": {lot["lot"]: lot for lot in found["lots"]}}, err.getvalue()


def lots_of(*flags, **tables):
    status, found, said = run(*flags, **tables)
    assert status == 0, said
    return found["lots"]


def column(lots, key):
    return {name: lot[key] for name, lot in lots.items()}


def codes(lot):
    return [found["code"] for found in lot["findings"] if found["severity"] != "note"]


def results_of(on=None, **tables):
    return {result.lot.name: result for result in assess(written(**tables), on=on).lots}
