"""What a web page's styles say of an element: its colours, and whether it is hidden."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

_NAMES = (
    "black=000000 windowtext=000000 white=FFFFFF window=FFFFFF gray=808080 grey=808080 "
    "silver=C0C0C0 lightgray=D3D3D3 lightgrey=D3D3D3 whitesmoke=F5F5F5 red=FF0000 "
    "darkred=8B0000 maroon=800000 crimson=DC143C tomato=FF6347 salmon=FA8072 pink=FFC0CB "
    "lightpink=FFB6C1 lightcoral=F08080 orange=FFA500 darkorange=FF8C00 yellow=FFFF00 "
    "gold=FFD700 lightyellow=FFFFE0 olive=808000 green=008000 lime=00FF00 lightgreen=90EE90 "
    "blue=0000FF navy=000080 lightblue=ADD8E6 aqua=00FFFF cyan=00FFFF teal=008080 "
    "purple=800080 violet=EE82EE fuchsia=FF00FF magenta=FF00FF"
)
_NAMED = dict(pair.split("=") for pair in _NAMES.split())
_UNKNOWN = "#A0A0A0"  # a colour of another name still sets its cell apart
_NO_COLOUR = ("none", "transparent", "auto", "inherit", "initial", "unset", "url")
_DECLARED = re.compile(r"(?:^|;)\s*(background(?:-color)?|color|display|visibility)\s*:([^;]*)")


class Style(NamedTuple):
    """Each is empty or false where nothing is said of it."""

    fill: str = ""
    font: str = ""
    hidden: bool = False

    def over(self, outer: "Style") -> "Style":
        return Style(self.fill or outer.fill, self.font or outer.font, self.hidden or outer.hidden)


def rgb(text: str) -> str:
    """As #RRGGBB, from #F00, #FF0000, rgb(255, 0, 0) or red."""
    text = text.strip().lower()
    if found := re.match(r"#?([0-9a-f]{6})|#([0-9a-f]{3})\b", text):
        return "#" + (found[1] or "".join(2 * digit for digit in found[2])).upper()
    if found := re.match(r"rgba?\( *(\d{1,3})[ ,]+(\d{1,3})[ ,]+(\d{1,3})", text):
        return "#" + bytes(min(255, int(part)) for part in found.groups()).hex().upper()
    word = re.match(r"[a-z]+", text)
    if word is None or word[0] in _NO_COLOUR:
        return ""
    return "#" + _NAMED[word[0]] if word[0] in _NAMED else _UNKNOWN


@lru_cache(maxsize=1024)
def declared(declarations: str) -> Style:
    said = {name: value.strip() for name, value in _DECLARED.findall(declarations.lower())}
    is_hidden = said.get("display", "").startswith("none") or said.get("visibility") == "hidden"
    fill = said.get("background-color") or said.get("background", "")
    return Style(rgb(fill), rgb(said.get("color", "")), is_hidden)


def classes(css: str) -> dict[str, Style]:
    """Of a rule such as "table.log tr.held td", the last class is the one that tells."""
    found: dict[str, Style] = {}
    for rule in re.sub(r"(?s)/\*.*?\*/", "", css).split("}"):
        selectors, _, declarations = rule.rpartition("{")
        if any(style := declared(declarations)):
            for selector in selectors.split(","):
                names = re.findall(r"\.([\w-]+)", selector)
                if names and ":" not in selector and not selector.rstrip().endswith(" th"):
                    found[names[-1]] = style.over(found.get(names[-1], Style()))
    return found


def of_element(given: Mapping[str, str], known: Mapping[str, Style], outer: Style) -> Style:
    if not given:
        return outer
    style = Style(rgb(given.get("bgcolor", "")), rgb(given.get("color", "")), "hidden" in given)
    for name in given.get("class", "").split():
        style = known.get(name, style).over(style)
    return declared(given.get("style", "")).over(style).over(outer)
