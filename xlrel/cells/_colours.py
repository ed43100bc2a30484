"""A cell's colours, and the words that a person would use for them."""

import colorsys
from bisect import bisect
from functools import lru_cache
from typing import NamedTuple

_HUE_ENDS = (14, 43, 68, 170, 255, 325, 345)  # in degrees
_HUES = ("red", "orange", "yellow", "green", "blue", "purple", "pink", "red")


class Colour(NamedTuple):
    """Each as #RRGGBB, or "" for no fill and for black text."""

    fill: str = ""
    font: str = ""

    @classmethod
    def of(cls, fill: str, font: str) -> "Colour":
        """Without a white fill and black text, which show nothing."""
        fill, font = fill.upper(), font.upper()
        return cls("" if name(fill) == "white" else fill, "" if name(font) == "black" else font)

    @property
    def words(self) -> str:
        parts = ((self.fill, "fill"), (self.font, "text"))
        return " with ".join(f"{name(rgb)} {part}" for rgb, part in parts if rgb) or "no colour"


NO_COLOUR = Colour()


@lru_cache(maxsize=1024)
def name(rgb: str) -> str:
    """Such as "red" or "pale yellow"; "" for no colour."""
    if not rgb:
        return ""
    parts = [byte / 255 for byte in bytes.fromhex(rgb[1:])]
    hue, light, _ = colorsys.rgb_to_hls(*parts)
    if max(parts) - min(parts) < 0.05:
        return "black" if light < 0.22 else "white" if light > 0.985 else "grey"
    is_amber = 43 <= hue * 360 < 48 and light < 0.6
    return "orange" if is_amber else "pale " * (light > 0.78) + _HUES[bisect(_HUE_ENDS, hue * 360)]
