"""A real headless Calc on a scratch profile, driven over a private pipe."""

import json
import os
import subprocess
import sys
import threading
import uuid
from functools import cache
from pathlib import Path

from xlrel.hosts.machine import Machine
from xlrel.workbooks import catalogue

PATIENCE = 300  # seconds
DRIVER = Path(__file__).with_name("calc_driver.py")
FILTERS = {
    ".xlsx": "Calc MS Excel 2007 XML",
    ".xls": "MS Excel 97",
    ".ods": "calc8",
    ".pdf": "calc_pdf_Export",
}


@cache
def uno_python():
    """The interpreter that can drive LibreOffice, or None."""
    soffice = Machine.this().soffice
    if soffice is None:
        return None
    program = soffice.resolve().parent
    for python in (program / "python.exe", program / "python", "/usr/bin/python3", sys.executable):
        if Path(python).exists():
            tried = subprocess.run([python, "-I", "-c", "import uno"], capture_output=True)
            if tried.returncode == 0:
                return python
    return None


class Calc:
    def __init__(self, profile, driver=DRIVER):
        self.profile, pipe = profile, f"xlrel{uuid.uuid4().hex}"
        self._office = subprocess.Popen(
            [
                Machine.this().soffice,
                f"-env:UserInstallation={profile.as_uri()}",
                *("--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"),
            ],
            env=os.environ | {"PATH": os.defpath},  # Calc would adopt another python3 on the PATH
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._driver = subprocess.Popen(
            [uno_python(), "-I", driver, pipe],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def _ask(self, *request):
        print(json.dumps(request), file=self._driver.stdin, flush=True)
        watchdog = threading.Timer(PATIENCE, self._driver.kill)
        watchdog.start()
        line = self._driver.stdout.readline()
        watchdog.cancel()
        assert line, f"Calc did not answer {request[0]}"
        reply = json.loads(line)
        assert "error" not in reply, reply["error"]
        return reply["result"]

    def open(self, path=None):
        self._ask("open", path.absolute().as_uri() if path else "private:factory/scalc")
        return self

    def write(self, place, rows, down=0):
        self._ask("write", place, rows, down)

    def __setitem__(self, place, value):
        self.write(place, [[value]])

    def __getitem__(self, place):
        rows = self._ask("read", place)
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    def sheets(self):
        return self._ask("sheets")

    def text(self, sheet):
        """All the words on a sheet."""
        return "\n".join(c for row in self.sheets()[sheet] for c in row if isinstance(c, str) and c)

    def row(self, sheet, first):
        """The filled cells of the first row that starts with this."""
        return next([c for c in row if c != ""] for row in self.sheets()[sheet] if row[0] == first)

    def recalculate(self):
        return self._ask("recalculate")

    def edit(self, place, value, seen):
        return self._ask("edit", place, value, seen)

    def delete_rows(self, sheet, first, count):
        self._ask("delete_rows", sheet, first, count)

    def calculate_by_hand(self):
        self._ask("calculate_by_hand")

    def save(self, path):
        self._ask("save", path.as_uri(), FILTERS[path.suffix])
        return path

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self._ask("quit")
            self._office.wait(30)
        finally:
            self._office.kill()
            self._driver.kill()
            self._driver.communicate()


def opened(calc, name, **inputs):
    calc.open(catalogue.folder() / f"{name}.xlsx")
    for cell, value in inputs.items():
        calc[cell] = value
    return calc
