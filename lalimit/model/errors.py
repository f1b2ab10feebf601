"""The one error that bad input raises."""

import difflib
from collections.abc import Iterable

LONGEST_QUOTE = 80


class ModelError(ValueError):
    """Bad input. The message names the file, the key, the value and the remedy."""


def quote(value: object) -> str:
    """A value as the user would have typed it, cut to a readable length."""
    text = repr(_as_typed(value))
    return text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 3] + "..."


def _as_typed(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_as_typed(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value


def bad(key: str, value: object, remedy: str) -> ModelError:
    """The error for one key. A value of None stands for a key that is missing."""
    return ModelError(f"{key}: {remedy}" if value is None else f"{key} = {quote(value)}: {remedy}")


def choices(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    names = list(known)
    near = difflib.get_close_matches(word, names, n=1)
    if near:
        return f"Did you mean '{near[0]}'?"
    return f"Choose from {', '.join(names)}." if names else "None is defined."


def in_file(source: str | None, error: ModelError) -> ModelError:
    """The same error with the file's name before each of its lines."""
    if source is None:
        return error
    return ModelError("\n".join(f"{source}: {line}" for line in str(error).splitlines()))
