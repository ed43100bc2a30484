"""What a folder or a workbook package holds, for comparing one with another."""

import io
import zipfile


def files(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
