"""The add-in's tab on Excel's ribbon, which gives every workbook the buttons."""

from xml.sax.saxutils import quoteattr

from xlrel.hosts._actions import IN_EXCEL

PART = "customUI/customUI.xml"
MACRO = "XlrelRibbon"
_KIND = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"


def definition() -> bytes:
    buttons = "".join(
        f'<button id="{action.macro}" label={quoteattr(action.label)} size="large" '
        f'imageMso="{action.icon}" supertip={quoteattr(action.tip)} onAction="{MACRO}"/>'
        for action in IN_EXCEL
    )
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui"><ribbon><tabs>'
        f'<tab id="XlrelTab" label="xlrel"><group id="XlrelGroup" label="xlrel">{buttons}</group>'
        "</tab></tabs></ribbon></customUI>"
    ).encode()


def linked(relationships: str) -> str:
    """The package's own list of relationships, with the ribbon."""
    link = f'<Relationship Id="XlrelRibbon" Type="{_KIND}" Target="{PART}"/>'
    return relationships.replace("</Relationships>", link + "</Relationships>")
