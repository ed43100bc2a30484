"""Calc's buttons. An .xlsx holds no macro, so they stand on a toolbar of their own."""

from xml.sax.saxutils import quoteattr

from xlrel.hosts._actions import ACTIONS, Action

MACRO = ACTIONS[0].macro
SCRIPT = "xlrel_reporter.py"  # where xlrel 0.2 kept its button
# Calc shows every file in this folder whose name starts like this.
FILE = "user/config/soffice.cfg/modules/scalc/toolbar/custom_toolbar_xlrel.xml"


def _macro(action: Action) -> str:
    return f'Sub {action.macro}()\n    XlrelPress("{action.key}")\nEnd Sub\n'


BASIC = "\n".join(map(_macro, ACTIONS))


def definition(module: str) -> bytes:
    def item(action: Action) -> str:
        macro = f"Standard.{module}.{action.macro}?language=Basic&location=application"
        link = quoteattr(f"vnd.sun.star.script:{macro}")
        return f" <toolbar:toolbaritem xlink:href={link} toolbar:text={quoteattr(action.label)}/>\n"

    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<toolbar:toolbar xmlns:toolbar="http://openoffice.org/2001/toolbar" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" toolbar:uiname="xlrel">\n'
        + " <toolbar:toolbarseparator/>\n".join(map(item, ACTIONS))
        + "</toolbar:toolbar>\n"
    ).encode()
