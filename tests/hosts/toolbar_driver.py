"""The Calc driver, with a hand for the toolbar."""

import json
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "support"))

import calc_driver
import uno
from com.sun.star.beans import PropertyValue

TOOLBAR = "private:resource/toolbar/custom_toolbar_xlrel"


class Driver(calc_driver.Driver):
    def open(self, url):
        """With a window, and nothing else open."""
        for document in list(self.desktop.Components):
            document.close(True)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, ())
        self.book.setModified(False)

    def _dispatch(self, address, *arguments):
        command = uno.createUnoStruct("com.sun.star.util.URL")
        command.Complete, command.Main = address, address
        protocol, _, command.Path = address.partition(":")
        command.Protocol = f"{protocol}:"
        frame = self.book.CurrentController.Frame
        frame.activate()
        frame.queryDispatch(command, "", 0).dispatch(command, arguments)

    def _stand_in(self, routine, *arguments):
        script = f"vnd.sun.star.script:stand_in.py${routine}?language=Python&location=user"
        return self.book.ScriptProvider.getScript(script).invoke(arguments, (), ())[0]

    def click(self, label, place, replies):
        """Clicks a button with a cell selected. Gives the messages, and the other open files."""
        self._stand_in("reply_with", json.dumps(replies))
        self.book.CurrentController.select(self._range(place))
        layout = self.book.CurrentController.Frame.LayoutManager
        layout.createElement(TOOLBAR)
        items = layout.getElement(TOOLBAR).getSettings(False)
        buttons = [{field.Name: field.Value for field in item} for item in items]
        self._dispatch(next(b["CommandURL"] for b in buttons if b.get("Label") == label))
        others = [document.URL for document in self.desktop.Components if document != self.book]
        return self._stand_in("messages"), list(map(uno.fileUrlToSystemPath, others))

    def type(self, place, text):
        """As the keyboard enters it. Gives the messages."""
        self._stand_in("reply_with", "[]")
        self.book.CurrentController.select(self._range(place))
        self._dispatch(".uno:EnterString", PropertyValue(Name="StringName", Value=text))
        return self._stand_in("messages")

    def formula(self, place):
        return self._range(place).Formula

    def state(self):
        return self.book.CurrentController.Selection.AbsoluteName, self.book.isModified()

    def undo(self):
        self.book.UndoManager.undo()


if __name__ == "__main__":
    calc_driver.serve(Driver(sys.argv[1]))
