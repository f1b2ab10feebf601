"""The model as the user wrote it: every key, with numbers that may still be expressions."""

import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    PlainValidator,
    PrivateAttr,
    StrictBool,
    Tag,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from lalimit.model.errors import ModelError, bad, choices, in_file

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


class Units(Table):
    """The units of plain numbers."""

    length: Literal["m", "mm", "cm", "in", "ft"] = "m"
    force: Literal["kN", "N", "MN", "lbf", "kip"] = "kN"
    stress: Literal["MPa", "kPa", "psi", "ksi"] = "MPa"


class Layer(Table):
    """Smeared steel in one direction, by `ratio` or by `diameter`, `spacing` and `layers`."""

    angle: Number
    """Degrees, counter-clockwise from x; in space, from the outline's first edge."""
    ratio: Number | None = None
    """Steel area over concrete area."""
    diameter: Number | None = None
    spacing: Number | None = None
    layers: Number | None = None
    """How many bars lie across the thickness (default 1)."""
    fy: Number
    fy_compression: Number | None = None
    """Yield stress in compression (default 0)."""


class Material(Table):
    """Concrete with its smeared steel, or a steel plate."""

    criterion: str = "concrete"
    """`concrete` (modified Coulomb) or `von_mises`."""
    fc: Number | None = None
    nu: Number | None = None
    """Effectiveness factor: the plastic strength is nu * fc. It has no default."""
    ft: Number | None = None
    """Plastic tensile strength, used as given (default 0)."""
    friction_angle: Number | None = None
    """Degrees (default 37)."""
    fy: Number | None = None
    """Yield stress of a von Mises plate."""
    unit_weight: Number | None = None
    """Force per volume: a fixed load along -y, in space along -z."""
    reinforcement: tuple[Layer, ...] = ()


class Shape(Table):
    """A rectangle `[x0, y0, x1, y1]`, or a circle `[x, y, r]` as a polygon of `segments` sides."""

    rectangle: Vector | None = None
    circle: Vector | None = None
    segments: Number | None = None


def _outline_form(value: object) -> str:
    return "(shape)" if isinstance(value, Mapping | Shape) else "(points)"


def _moment_form(value: object) -> str:
    return "(number)" if isinstance(value, str | numbers.Real) else "(vector)"


Outline = Annotated[
    Annotated[Shape, Tag("(shape)")] | Annotated[Points, Tag("(points)")], Discriminator(_outline_form)
]
Moment = Annotated[
    Annotated[Number, Tag("(number)")] | Annotated[Vector, Tag("(vector)")], Discriminator(_moment_form)
]


class Panel(Table):
    """A flat membrane. Where panels overlap in one plane, the later one holds."""

    material: str
    thickness: Number
    outline: Outline
    openings: tuple[Outline, ...] = ()


class Bar(Table):
    """A bar or stringer, by its yield forces, or by `area` or `count` and `diameter` with `fy`."""

    line: Points
    tension: Number | None = None
    compression: Number | None = None
    area: Number | None = None
    count: Number | None = None
    diameter: Number | None = None
    fy: Number | None = None


class Support(Table):
    """A line held in the directions of `fix`, or a bed that only pushes, with `friction`."""

    line: Points
    fix: tuple[Literal["x", "y", "z", "normal", "tangent"], ...] | None = None
    friction: Number | None = None


class Platen(Table):
    """A rigid body, bonded along its line or, with `friction`, only pushing on it."""

    name: str
    line: Points
    fix: tuple[Literal["x", "y", "z", "rx", "ry", "rz"], ...] = ()
    pivot: Vector | None = None
    friction: Number | None = None


class Load(Table):
    """A load along a `line`, or on a `platen` at its pivot."""

    line: Points | None = None
    platen: str | None = None
    force: Vector | None = None
    per_length: Vector | None = None
    moment: Moment | None = None
    scaled: StrictBool = True
    """Whether the load factor multiplies it."""
    case: str | None = None


class Model(Table):
    """A wall, or an assembly of walls, with its steel, supports and loads."""

    format: Literal[1] = 1
    title: str = ""
    units: Units = Field(default_factory=Units)
    parameters: dict[str, Number] = Field(default_factory=dict)
    materials: dict[str, Material]
    panels: tuple[Panel, ...] = Field(min_length=1)
    bars: tuple[Bar, ...] = ()
    supports: tuple[Support, ...] = ()
    platens: tuple[Platen, ...] = ()
    loads: tuple[Load, ...] = ()
    truss: dict[str, Any] | None = None
    """A hand truss model; `solve` ignores it."""

    _source: str | None = PrivateAttr(default=None)

    @property
    def source(self) -> str | None:
        """The file that the model came from, for messages."""
        return self._source

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], source: str | None = None) -> Self:
        """The model of nested dictionaries and lists with the keys of a model file."""
        try:
            model = cls.model_validate(data)
        except ValidationError as error:
            raise in_file(source, explain(error)) from None
        model._source = source
        return model

    def to_dict(self) -> dict[str, Any]:
        """Plain data that `from_dict` reads back."""
        return {"format": FORMAT} | self.model_dump(mode="json", exclude_defaults=True, warnings=False)

    def with_parameters(self, /, **values: float | str) -> Self:
        """The same model with other values for some of its parameters."""
        for name, value in values.items():
            if name not in self.parameters:
                error = bad(name, value, f"is not in [parameters]. {choices(name, self.parameters)}")
                raise in_file(self.source, error)
        return self.from_dict(self.to_dict() | {"parameters": self.parameters | values}, self.source)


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
