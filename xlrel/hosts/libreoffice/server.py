"""The process behind the bridge: a JSON call a line in, a result a line out, null if refused."""

import json
import sys

import xlrel


def serve() -> None:
    for line in sys.stdin.buffer:
        try:
            result = xlrel.call(*json.loads(line))
        except xlrel.InputError:
            result = None
        sys.stdout.write(json.dumps(result) + "\n")
        sys.stdout.flush()
