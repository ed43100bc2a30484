"""The process behind the bridge: a JSON call a line in, a result a line out, null if refused."""

import gc
import json
import os
import sys

import xlrel


def serve() -> None:
    # On a busy computer NumPy's threads wait for each other, and small products take far longer.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()  # searching a large table for cycles, again and again, would double the wait
    for line in sys.stdin.buffer:
        try:
            result = xlrel.call(*json.loads(line))
        except xlrel.InputError:
            result = None
        sys.stdout.write(json.dumps(result) + "\n")
        sys.stdout.flush()
        gc.collect(1)
