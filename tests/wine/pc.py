"""A Windows PC with one user: a Wine prefix of its own, in which every wait is bounded."""

import json
import os
import select
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.wine import cpython
from tests.wine.cpython import ROOT

PATIENCE = 600  # seconds for any one program; the slowest takes about a minute
SET_UP = "Set up xlrel.cmd"
# Wine starts its desktop and COM services for the first program that needs them, and they keep that
# program's pipes open for ever. So this one asks first, and stays until its input is closed.
_KEEP_SERVICES = """
import ctypes, sys
ctypes.windll.user32.GetDesktopWindow()
ctypes.oledll.ole32.CoInitialize(None)
ctypes.oledll.ole32.GetRunningObjectTable(0, ctypes.byref(ctypes.c_void_p()))
print("ready", flush=True)
sys.stdin.read()
"""


def lacking():
    """Why Windows cannot be run here, or nothing."""
    if not os.environ.get("XLREL_WINE"):
        return "takes minutes and 2 GB: set XLREL_WINE to a work folder, as .ci/run does"
    if sys.platform != "linux":
        return "needs Linux"
    tools = ("wine", "micromamba", cpython.COMPILER, "git")
    missing = [tool for tool in tools if not shutil.which(tool)]
    return f"needs {' and '.join(missing)}" if missing else ""


@dataclass(frozen=True)
class Finished:
    code: int
    said: str


def _read(process, until):
    """Its output when it has ended or printed `until`. Its children may keep the pipe open."""
    heard, deadline = b"", time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        ended = process.poll() is not None
        ready = select.select([process.stdout], [], [], 0 if ended else 0.1)[0]
        more = os.read(process.stdout.fileno(), 65536) if ready else b""
        heard += more
        if (ended and not more) or (until and until in heard):
            return heard.decode(errors="replace").replace("\r\n", "\n")
        if ready and not more:
            time.sleep(0.05)
    process.kill()
    raise TimeoutError(f"{process.args} did not end. It said: {heard.decode(errors='replace')}")


def _link_tree(source, target):
    shutil.copytree(source, target, copy_function=os.link)


class PC:
    """Whatever is in `work` from an earlier run is used again, except xlrel itself."""

    def __init__(self, work, user):
        self._work, self.user = work, user
        self._folder = work / f"pc-{user.encode().hex()}"
        self.drive = self._folder / "prefix/drive_c"
        self.home = self.drive / "users" / user
        self.environment = self.home / "AppData/Local/xlrel"
        self.python = self.environment / "Scripts/python.exe"
        self.templates = self.home / "Documents/xlrel templates"
        self.settings = self.home / ".xlrel/xlrel.conf"
        self.download = self.drive / "Downloads/xlrel main (1)"
        self._variables = {
            "PATH": os.environ["PATH"],
            "HOME": str(self._folder),
            "USER": user,
            "LANG": "C.UTF-8",  # Wine then takes code page 1252, as a Western Windows does
            "WINEPREFIX": str(self._folder / "prefix"),
            "WINEDEBUG": "-all",
            "WINEPATH": cpython.HOME,
            "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe,winemenubuilder.exe,mscoree,mshtml=",
            "PIP_NO_INDEX": "1",
            "PIP_FIND_LINKS": (work / "wheels").as_uri().replace("file://", "file:///Z:"),
            "PIP_COMPILE": "0",
        }

    def name_of(self, path):
        """A path as Windows knows it."""
        return "C:\\" + str(path.relative_to(self.drive)).replace("/", "\\")

    def _start(self, command, folder, variables=None):
        return subprocess.Popen(
            ["wine", *(self.name_of(w) if isinstance(w, Path) else w for w in command)],
            cwd=folder or self._folder,
            env=self._variables | (variables or {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )

    def run(self, *command, folder=None, variables=None, keys=b"\r\n"):
        with self._start(command, folder, variables) as process:
            os.write(process.stdin.fileno(), keys)
            process.stdin.close()
            said = _read(process, None)
        return Finished(process.returncode, said)

    def double_click(self, script, *dropped, **options):
        """With the command line that Explorer makes: only a path with a space is quoted."""
        words = subprocess.list2cmdline(map(self.name_of, (script, *dropped)))
        start = "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1]))"
        command = ("python", "-I", "-c", start, f'cmd.exe /c "{words} "')
        return self.run(*command, folder=script.parent, **options)

    def set_up(self):
        done = self.double_click(self.download / SET_UP)
        assert done.code == 0 and "gives 22" in done.said and "is ready" in done.said, done.said
        return self

    @contextmanager
    def broken_server(self):
        """A file that ends the server as it starts, and lets any other use of Python be."""
        fault = self.environment / "Lib/site-packages/broken.pth"
        fault.write_text(
            "import sys, os; 'xlrel.hosts.excel.server' in sys.orig_argv and os._exit(3)"
        )
        try:
            yield fault
        finally:
            fault.unlink(missing_ok=True)

    def xlrel(self, *words, **options):
        return self.run(self.environment / "Scripts/xlrel.exe", *words, **options)

    def in_excel(self, scene, *arguments, folder=None):
        """What a function of scenes.py returns, run in a new Windows process."""
        request, reply = self.drive / "request.json", self.drive / "reply.json"
        request.write_text(json.dumps([scene, *arguments], default=self.name_of))
        reply.unlink(missing_ok=True)
        script = self.download / "tests/wine/scenes.py"
        done = self.run(self.python, "-P", script, request, reply, folder=folder)
        assert done.code == 0, done.said
        return json.loads(reply.read_text())

    def _wineserver(self, option):
        command = ["wineserver", option]
        subprocess.run(command, env=self._variables, stdin=subprocess.DEVNULL, timeout=PATIENCE)

    def _build(self):
        python = self._work / "python"
        if not python.exists():
            cpython.assemble(python)
        shutil.rmtree(self._folder, ignore_errors=True)
        self._folder.mkdir()
        for command in (("wineboot", "--init"), ("winecfg", "-v", "win10")):
            done = self.run(*command)
            assert done.code == 0, done.said
            self._wineserver("--wait")  # or two sets of services start, and COM hangs
        for linked in self.home.iterdir():  # Wine leads Documents and the like out of the prefix
            if linked.is_symlink():
                linked.unlink()
                linked.mkdir()
        _link_tree(python, self.drive / "Python311")
        random = self.drive / "windows/system32/bcryptprimitives.dll"
        cpython.compile_c("bcryptprimitives.c", random, "-shared", "-lbcrypt")
        (self._folder / "built").touch()

    def _unpack_working_tree(self):
        shutil.rmtree(self.download, ignore_errors=True)
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=ROOT, text=True, timeout=60).split("\0"):
            if (ROOT / name).is_file():
                (self.download / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.download / name)

    def take_libraries_of(self, other):
        """Saves installing them again; the set-up still makes the environment and adds xlrel."""
        if not self.environment.exists():
            shutil.copytree(
                other.environment,
                self.environment,
                copy_function=os.link,
                ignore=shutil.ignore_patterns("Scripts", "pyvenv.cfg", "gen_py"),
            )

    @contextmanager
    def switched_on(self):
        try:
            if not (self._folder / "built").exists():
                self._build()
            self._unpack_working_tree()
            with self._start(["python", "-c", _KEEP_SERVICES], None) as keeper:
                try:
                    said = _read(keeper, b"ready")
                    assert "ready" in said, said
                    yield self
                finally:
                    keeper.kill()
        finally:
            self._wineserver("--kill")  # the programs of this prefix, and no others


def work_folder():
    work = Path(os.environ["XLREL_WINE"]).absolute()
    work.mkdir(parents=True, exist_ok=True)
    cpython.download_libraries(work / "wheels")
    return work
