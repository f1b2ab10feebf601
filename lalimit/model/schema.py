"""The model as the user wrote it: every key, with numbers that may still be expressions."""

import numbers
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Discriminator,
    Field,
    PrivateAttr,
    StrictBool,
    Tag,
    ValidationError,
)

from lalimit.display import Displayed
from lalimit.model.errors import bad, choices, in_file
from lalimit.model.geometry_tables import Panel, Units
from lalimit.model.tables import FORMAT, Number, Points, Table, Vector, explain


def _moment_form(value: object) -> str:
    return "(number)" if isinstance(value, str | numbers.Real) else "(vector)"


Moment = Annotated[
    Annotated[Number, Tag("(number)")] | Annotated[Vector, Tag("(vector)")], Discriminator(_moment_form)
]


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


class Model(Table, Displayed):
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
