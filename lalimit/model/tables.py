"""What all tables of a model share: numbers that may be expressions, and errors in the file's terms."""

import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import (
    BaseModel,
    ConfigDict,
    PlainValidator,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from lalimit.model.errors import ModelError, bad, choices

FORMAT = 1
NOT_YET = ("joints", "bond", "combinations", "cot_theta_max", "file", "group", "layer", "design")


def _number(value: object) -> float | str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError("must be a number, or text such as 'width / 2' or '200 mm'")
    try:
        return float(value)
    except OverflowError:
        raise ValueError("is too large a number") from None


Number = Annotated[float | str, PlainValidator(_number, json_schema_input_type=float | str)]
Vector = tuple[Number, ...]
Points = tuple[Vector, ...]

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _RaisesModelError(ModelMetaclass):
    """A table built in Python fails with `ModelError`, as one read from a file does."""

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().__call__(*args, **kwargs)
        except ValidationError as error:
            raise explain(error) from None


class Table(BaseModel, metaclass=_RaisesModelError):
    """A frozen table that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        for key, value in data.items() if isinstance(data, Mapping) else ():
            if key in cls.model_fields:
                continue
            if key in NOT_YET:
                raise bad(key, value, "this version does not support the key. Remove it.")
            raise bad(str(key), value, f"unknown key. {choices(str(key), cls.model_fields)}")
        return data


def explain(error: ValidationError) -> ModelError:
    """Pydantic's findings in the model file's terms, one to a line."""
    found = error.errors(include_url=False)
    # A list whose only item is wrong is also reported as empty, which would mislead.
    found = [detail for detail in found if detail["type"] != "too_short"] or found
    return ModelError("\n".join(dict.fromkeys(_line(detail) for detail in found)))


def _line(detail: ErrorDetails) -> str:
    steps = [step for step in detail["loc"] if not str(step).startswith("(")]
    key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, ModelError):
        return f"{key}.{cause}".lstrip(".")
    if detail["type"] == "missing":
        return str(bad(key, None, "is missing. Add it."))
    if key == "format":
        return str(bad(key, detail["input"], f"this version reads format {FORMAT}. Upgrade lalimit."))
    remedy = {
        "tuple_type": "must be a list in square brackets",
        "model_type": "must be a table of keys and values",
        "dict_type": "must be a table of keys and values",
        "too_short": "needs at least one entry",
    }.get(detail["type"], str(cause or detail["msg"].replace("Input should", "must")))
    return str(bad(key or "the model", detail["input"], f"{remedy}."))
