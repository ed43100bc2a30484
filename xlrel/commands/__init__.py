"""What each command does. Imports wait until they are needed, so that `doctor` always starts."""

from xlrel.commands.assessing import assess
from xlrel.commands.books import attach, demo, new
from xlrel.commands.hosting import doctor, install, uninstall
from xlrel.commands.upgrading import upgrade

__all__ = ["assess", "attach", "demo", "doctor", "install", "new", "uninstall", "upgrade"]
