"""Finding the file that a model names, also when the model was written on Windows."""

import os
from contextlib import suppress
from pathlib import Path, PureWindowsPath


def locate(given: str, folder: Path, remarks: list[str]) -> Path:
    """The path of a file, from the model's folder. It need not exist."""
    if os.path.exists(folder / given):
        return folder / given
    windows = PureWindowsPath(given.strip().strip('"'))
    path = _any_case(folder / os.path.expanduser(windows.as_posix()))
    if windows.drive and not os.path.exists(path):
        beside = _any_case(folder / windows.name)
        if os.path.isfile(beside):
            remarks.append("the path is of another computer, so the file beside the model was read.")
            return beside
    return path


def _any_case(path: Path) -> Path:
    """Windows finds a file in any letter case. So does this, where only one file fits."""
    if os.path.exists(path):
        return path
    found = Path()
    for part in path.parts:
        fitting = []
        with suppress(OSError, ValueError):
            fitting = [name for name in os.listdir(found) if name.casefold() == part.casefold()]
        found /= fitting[0] if len(fitting) == 1 else part
    return found
