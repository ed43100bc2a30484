"""The process behind the bridge: a JSON call a line in, a result a line out, null if refused."""

import gc
import json
import os
import sys
from itertools import starmap
from typing import Any

import xlrel
from xlrel.hosts.libreoffice._inside.sending import Receiver


def _formulas() -> list[dict[str, Any]]:
    """What the Insert formula dialog shows, with the most needed formulas first."""
    from xlrel.formulas import reference
    from xlrel.formulas.registry import _MOST_NEEDED, formulas

    listed = formulas()
    return [
        {
            "name": name,
            "topic": "Most people need these" if name in _MOST_NEEDED else listed[name].topic,
            "question": _MOST_NEEDED.get(name, ""),
            "help": " ".join(listed[name].paragraphs),
            "example": reference._example(listed[name]).replace("`", ""),
            "arguments": [[a.name, a.help, a.optional] for a in listed[name].arguments],
        }
        for name in dict.fromkeys([*_MOST_NEEDED, *listed])
    ]


def _answer(name: str, *given: Any) -> Any:
    """A name with an underscore first is a button's request, and any other a formula."""
    from xlrel.hosts import _explaining

    if name == "_formulas":
        return _formulas()
    if name == "_listen":
        return _explaining.listen(*given)
    if name == "_explain":
        return _explaining.explain(*given)
    return _explaining.answer(name, *given)


def serve() -> None:
    # On a busy computer NumPy's threads wait for each other, and small products take far longer.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()  # searching a large table for cycles, again and again, would double the wait
    receiver = Receiver()
    for line in sys.stdin.buffer:
        name, *given = json.loads(line)
        try:
            result = _answer(name, *starmap(receiver.unpacked, enumerate(given)))
        except xlrel.InputError:
            result = None
        sys.stdout.write(json.dumps(result) + "\n")
        sys.stdout.flush()
        gc.collect(1)
