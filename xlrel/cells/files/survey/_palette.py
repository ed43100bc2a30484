"""Colours as Excel's workbooks store them: as RGB, by a number in a palette, or from the theme."""

import colorsys
import re
from collections.abc import Mapping, Sequence

from xlrel.cells._colours import NO_COLOUR, Colour

_RGB = re.compile(r"[0-9A-Fa-f]{6}\Z")
_THEME_SLOTS = (
    "lt1",
    "dk1",
    "lt2",
    "dk2",
    *(f"accent{n}" for n in range(1, 7)),
    "hlink",
    "folHlink",
)
_OFFICE = "FFFFFF 000000 EEECE1 1F497D 4F81BD C0504D 9BBB59 8064A2 4BACC6 F79646 0000FF 800080"


def hexadecimal(parts: Sequence[int] | None) -> str:
    return "#" + bytes(parts[:3]).hex().upper() if parts else ""


class Palette:
    """`own` has the workbook's own numbered colours, if it replaces the usual ones."""

    def __init__(self, theme: bytes = b"") -> None:
        self.own: list[str] = []
        self._theme = [f"#{rgb}" for rgb in _OFFICE.split()]
        text = theme.decode(errors="replace")
        for at, slot in enumerate(_THEME_SLOTS):
            if found := re.search(rf'[<:]{slot}>[^/]*?(?:val|lastClr)="([0-9A-Fa-f]{{6}})"', text):
                self._theme[at] = f"#{found[1]}"

    def numbered(self, index: int) -> str:
        if self.own:
            return self.own[index] if 0 <= index < len(self.own) else ""
        if not 0 <= index < 64:
            return ""
        from xlrd.formatting import excel_default_palette_b8 as usual

        return hexadecimal(usual[index - 8 if index > 7 else index])

    def themed(self, index: int, tint: float) -> str:
        if not 0 <= index < len(self._theme):
            return ""
        parts = (byte / 255 for byte in bytes.fromhex(self._theme[index][1:]))
        hue, light, saturation = colorsys.rgb_to_hls(*parts)
        tint = max(-1.0, min(1.0, tint))
        light = light * (1 + tint) if tint < 0 else light + (1 - light) * tint
        return hexadecimal([round(255 * x) for x in colorsys.hls_to_rgb(hue, light, saturation)])

    def of_xml(self, given: Mapping[str, str]) -> str:
        """From the attributes of an element such as fgColor."""
        try:
            if "theme" in given:
                return self.themed(int(given["theme"]), float(given.get("tint", 0)))
            if found := _RGB.search(given.get("rgb", "")):
                return f"#{found[0]}"
            return self.numbered(int(given.get("indexed", -1)))
        except ValueError:
            return ""

    def of_record(self, data: bytes) -> str:
        """From the eight bytes of a colour in an .xlsb."""
        if len(data) < 8:
            return ""
        kind, tint = data[0] >> 1, int.from_bytes(data[2:4], "little", signed=True) / 32767
        if kind == 3:
            return self.themed(data[1], tint)
        return {1: self.numbered(data[1]), 2: hexadecimal(data[4:7])}.get(kind, "")


def of_styles(styles: Sequence[tuple[str, str]]) -> dict[int, Colour]:
    """By number, from each style's fill and font. The first is the usual one, and shows nothing."""
    usual = styles[0] if styles else ("", "")
    found = (
        Colour.of("" if fill == usual[0] else fill, "" if font == usual[1] else font)
        for fill, font in styles
    )
    return {number: colour for number, colour in enumerate(found) if colour != NO_COLOUR}
