"""Which items to take from a lot: a list that anyone can draw again from its seed."""

import hashlib
import itertools

from xlrel import limits
from xlrel.errors import InputError


def pick(lot_size: int, count: int, seed: str | float) -> list[int]:
    """`count` different item numbers from 1 to `lot_size`, in the order drawn.

    Draw 1, 2, 3... is the SHA-256 of the UTF-8 text "seed,1", "seed,2"..., read as one big-endian
    number. Its remainder on division by the lot size, plus 1, is the item. An item that was drawn
    before is passed over. Printed lists rest on this rule, so it must never change.

    >>> pick(500, 3, 12), pick(500, 4, "12")
    ([372, 59, 17], [372, 59, 17, 270])
    """
    if count > lot_size:
        raise InputError(
            f"count is {count}, more than the lot_size of {lot_size}. Correct one of the two."
        )
    if count > limits.DATA_ROWS:
        raise InputError(f"count is {count:,}, above the limit. Use at most {limits.DATA_ROWS:,}.")
    text = seed if isinstance(seed, str) else str(int(seed)) if seed % 1 == 0 else f"{seed:.15g}"
    start = text.encode(errors="surrogatepass")
    drawn: dict[int, None] = {}
    draws = itertools.count(1)
    while len(drawn) < count:
        digest = hashlib.sha256(b"%b,%d" % (start, next(draws))).digest()
        drawn[int.from_bytes(digest, "big") % lot_size + 1] = None
    return list(drawn)
