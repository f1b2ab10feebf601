"""Replacing our files in a folder, all or none, and leaving other files alone."""

import json
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from lalimit.model.errors import ModelError

# The list of the files that we wrote.
MANIFEST = "manifest.json"
# A complete set of new files. Giving it this name is the moment at which the new set replaces the old.
INCOMING = ".incoming"


def replace_files(folder: Path, write: Callable[[Path], None]) -> None:
    """Let `write` fill an empty folder, then move its files into `folder` in place of our earlier ones."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        finish_replacing(folder)
        draft = Path(tempfile.mkdtemp(prefix=".draft-", dir=folder))
        try:
            write(draft)
            names = sorted(path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file())
            (draft / MANIFEST).write_text(json.dumps({"lalimit": names}, indent=1), encoding="utf-8")
            refuse_foreign(folder, [*names, MANIFEST])
            draft.rename(folder / INCOMING)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        finish_replacing(folder)
    except OSError as error:
        raise ModelError(
            f"{folder}: cannot be written ({error.strerror or error}). Choose another folder."
        ) from None


def refuse_foreign(folder: Path, names: list[str]) -> None:
    """Raise if one of the names is taken by a file that we did not write."""
    ours = _listed(folder)
    for name in names:
        if os.path.lexists(folder / name) and name not in ours:
            raise ModelError(
                f"{folder / name}: was not written by lalimit, and would be lost. Choose another folder."
            )


def finish_replacing(folder: Path) -> None:
    """Complete a replacement, also one that was cut short."""
    incoming = folder / INCOMING
    if not incoming.is_dir():
        return
    new = _listed(incoming)
    if new:
        for name in set(_listed(folder)) - set(new):
            (folder / name).unlink(missing_ok=True)
        for name in new:
            if (incoming / name).exists():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                os.replace(incoming / name, folder / name)
    shutil.rmtree(incoming)


def _listed(folder: Path) -> list[str]:
    """The files of a folder's manifest that lie inside it, and last the manifest."""
    try:
        names = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["lalimit"]
        return [*(name for name in names if folder.resolve() in (folder / name).resolve().parents), MANIFEST]
    except (OSError, ValueError, KeyError, TypeError):
        return []
