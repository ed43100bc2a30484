"""The Calc driver, with a hand for the toolbar."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "support"))

import calc_driver
import uno


class Driver(calc_driver.Driver):
    def click(self, url, toolbar):
        """Opens a workbook and clicks the first button. Gives its label and the open documents."""
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, ())
        frame = self.book.CurrentController.Frame
        frame.activate()
        frame.LayoutManager.createElement(toolbar)
        settings = frame.LayoutManager.getElement(toolbar).getSettings(False)
        button = {field.Name: field.Value for field in settings.getByIndex(0)}
        command = uno.createUnoStruct("com.sun.star.util.URL")
        command.Complete = button["CommandURL"]
        command.Protocol = command.Complete.partition(":")[0] + ":"
        self.book.setModified(False)
        frame.queryDispatch(command, "", 0).dispatch(command, ())
        return button["Label"], [document.URL for document in self.desktop.Components]


if __name__ == "__main__":
    calc_driver.serve(Driver(sys.argv[1]))
