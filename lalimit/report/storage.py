"""Replacing our files in a folder, all or none, and leaving other files alone."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from lalimit.model.errors import ModelError
from lalimit.model.text import read_bytes

# The files that we wrote, each with its digest.
MANIFEST = "manifest.json"
FORMAT = 1
# A complete set of new files. From the moment that it has this name, a replacement can be finished.
INCOMING = ".lalimit-incoming"
# In it, the old files wait until all new ones are in place.
OUTGOING = ".outgoing"
# A model that we wrote may be the very input of the next run, so it stays when that writes no new one.
KEPT_SUFFIX = ".toml"


def replace_files(folder: Path, write: Callable[[Path], None]) -> None:
    """Let `write` fill an empty folder, then move its files into `folder` in place of our earlier ones.

    A file of ours that someone has changed since is kept, under its own name or as NAME.edited-1.
    """
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        finish_replacing(folder)
        draft = Path(tempfile.mkdtemp(prefix=".lalimit-draft-", dir=folder))
        try:
            write(draft)
            paths = sorted(path for path in draft.rglob("*") if path.is_file())
            new = {path.relative_to(draft).as_posix(): _digest(path) for path in paths}
            refuse_foreign(folder, list(new))
            kept = {name: own for name, own in _listed(folder).items() if name.endswith(KEPT_SUFFIX)}
            manifest = json.dumps({"format": FORMAT, "lalimit": kept | new}, indent=1)
            (draft / MANIFEST).write_text(manifest, encoding="utf-8")
            draft.rename(folder / INCOMING)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        finish_replacing(folder)


def refuse_foreign(folder: Path, names: list[str]) -> None:
    """Raise if one of the names is taken by a file that we did not write."""
    with _writing(folder):
        if os.path.lexists(folder) and not folder.is_dir():
            raise ModelError(f"{folder}: is a file, and would be lost. Give the name of a folder.")
        ours = {*_listed(folder), *_listed(folder / INCOMING)}
        for name in (*names, MANIFEST):
            path, known = folder / name, name in ours or (name == MANIFEST and bool(ours))
            if not _inside(folder, name) or (os.path.lexists(path) and not (known and path.is_file())):
                raise ModelError(
                    f"{path}: was not written by lalimit, and would be lost. Choose another folder."
                )


def finish_replacing(folder: Path) -> None:
    """Complete a replacement, also one that was cut short. If a file cannot be moved, undo the others."""
    incoming, done = folder / INCOMING, list[tuple[Path, Path]]()
    if incoming.is_symlink() or not incoming.is_dir():
        return
    with _writing(folder):
        try:
            for source, target in _moves(folder, incoming):
                target.parent.mkdir(parents=True, exist_ok=True)
                os.replace(source, target)
                done.append((source, target))
        except OSError:
            for source, target in reversed(done):
                os.replace(target, source)
            if not any(path.is_file() for path in (incoming / OUTGOING).rglob("*")):
                shutil.rmtree(incoming)
            raise
        shutil.rmtree(incoming)
        for emptied in {source.parent for source, _ in done} - {folder}:
            if emptied.is_dir() and not any(emptied.iterdir()):
                emptied.rmdir()


def _moves(folder: Path, incoming: Path) -> Iterator[tuple[Path, Path]]:
    """What is still to move: old files out, new ones in, and last the manifest."""
    new, old = _listed(incoming), _listed(folder)
    if not new:
        return
    waiting = [name for name in new if (incoming / name).is_file() and _inside(folder, name)]
    for name in dict.fromkeys([*waiting, *(name for name in old if name not in new)]):
        path = folder / name
        if path.is_file() and _inside(incoming, f"{OUTGOING}/{name}") and _digest(path) == old.get(name):
            yield path, incoming / OUTGOING / name
        elif name in waiting and os.path.lexists(path):
            others = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
            yield path, next(other for other in others if not os.path.lexists(other))
    yield from ((incoming / name, folder / name) for name in (*waiting, MANIFEST))


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ModelError(
            f"{folder}: cannot be written ({error.strerror or error}). Close its files in other programs, "
            "or choose another folder."
        ) from None


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _inside(folder: Path, name: str) -> bool:
    """Whether a name leads into the folder, through folders only and through no link."""
    root = Path(os.path.realpath(folder))
    path = root / name
    steps = (step for step in path.parents if root in step.parents)
    plain = all(step.is_dir() or not os.path.lexists(step) for step in steps)
    return plain and root in path.parents and Path(os.path.realpath(path)) == path


def _listed(folder: Path) -> dict[str, str]:
    """The files of a folder's manifest that lie inside it, with their digests."""
    try:
        listed = json.loads(read_bytes(folder / MANIFEST, 10))["lalimit"]
        return {name: digest for name, digest in listed.items() if _inside(folder, name)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}
