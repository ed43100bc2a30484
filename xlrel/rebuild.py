"""Writes the generated files of a checkout again: the templates, and two pages of the manual."""

from xlrel.formulas import reference
from xlrel.register import _manual
from xlrel.saving import write_whole
from xlrel.workbooks import catalogue


def main() -> None:
    folder = catalogue.folder()
    for name, example in catalogue.versions():
        write_whole(folder / catalogue.file_name(name, example), catalogue.build(name, example))
    write_whole(folder.parent / "docs/reference.md", reference.markdown().encode())
    write_whole(folder.parent / "docs/columns.md", _manual.markdown().encode())


if __name__ == "__main__":
    main()
