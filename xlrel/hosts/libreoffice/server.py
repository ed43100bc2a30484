"""The process behind the bridge: a JSON call a line in, a result a line out, null if refused."""

import gc
import json
import sys

import xlrel


def serve() -> None:
    gc.disable()  # searching a large table for cycles, again and again, would double the wait
    for line in sys.stdin.buffer:
        try:
            result = xlrel.call(*json.loads(line))
        except xlrel.InputError:
            result = None
        sys.stdout.write(json.dumps(result) + "\n")
        sys.stdout.flush()
        gc.collect(1)
