"""What the VBA asks of Windows, made up."""

PYTHON = r"C:\xlrel\Scripts\python.exe"


class Lines:
    def __init__(self, lines):
        self.lines = lines

    AtEndOfStream = property(lambda self: not self.lines)

    def ReadLine(self):
        return self.lines.pop(0)

    def Close(self):
        pass


class MadeUpWindows:
    """Both the DLLs and the FileSystemObject."""

    def __init__(self, server):
        self.server, self.python, self.running = server, PYTHON, False
        self.folder, self.starts = r"C:\Downloads", []

    def call_dll(self, declaration, arguments):
        return getattr(self, declaration.name)(*arguments) or 0

    def ExpandEnvironmentStringsW(self, pattern, buffer, _):
        buffer.value = pattern.value + "\0"

    def GetCurrentDirectoryW(self, _, buffer):
        buffer.value = self.folder + "\0"

    def SetCurrentDirectoryW(self, folder):
        self.folder = folder.value
        return 1

    def LoadLibraryW(self, dll):
        return int("Scripts" not in dll.value)

    def XLPyDLLActivateAuto(self, reply, command, start):
        if start:
            self.starts.append((self.folder, command))
            self.running = self.server is not None
        reply.value = self.server if self.running else "it exited" if start else None
        return int(start and not self.running)

    def create_object(self, _):
        return self

    def FileExists(self, path):
        return path == r"%USERPROFILE%\.xlrel\xlrel.conf" and bool(self.python)

    def OpenTextFile(self, _):
        return Lines(['"OTHER","1"', "", f'"interpreter_win","{self.python}"'])
