"""Model files: TOML and JSON."""

import json
import os
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lalimit.model.errors import ModelError
from lalimit.model.resolve import resolve
from lalimit.model.schema import Model

PARSERS: dict[str, Callable[[str], Any]] = {".toml": tomllib.loads, ".json": json.loads}


def load(path: str | os.PathLike[str], /, **parameters: float | str) -> Model:
    """Read and validate a model file. Keyword arguments replace the values of its parameters."""
    model = Model.from_dict(_parse(Path(path)), os.fspath(path))
    if parameters:
        model = model.with_parameters(**parameters)
    resolve(model)
    return model


def _parse(path: Path) -> Any:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise ModelError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except UnicodeDecodeError:
        raise ModelError(f"{path}: is not UTF-8 text. Save it as UTF-8.") from None
    try:
        return PARSERS.get(path.suffix.lower(), PARSERS[".toml"])(text)
    except (ValueError, RecursionError) as error:
        raise ModelError(f"{path}: cannot be parsed: {error}. Mend the syntax there.") from None
