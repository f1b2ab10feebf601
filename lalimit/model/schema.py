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


def _line_form(value: object) -> str:
    first = value[0] if isinstance(value, list | tuple) and value else None
    nested = isinstance(first, list | tuple) and first and isinstance(first[0], list | tuple)
    return "(polylines)" if nested else "(points)"


Polylines = Annotated[
    Annotated[Points, Tag("(points)")] | Annotated[tuple[Points, ...], Tag("(polylines)")],
    Discriminator(_line_form),
]


class OnLine(Table):
    """A table that lies along a `line`, or along a `group` of a mesh or a `layer` of a drawing."""

    line: Polylines | None = None
    """Two or more points, or a list of such lines."""
    file: str | None = None
    """The mesh or drawing that has the group or layer, if it is not that of the panels."""
    group: str | int | None = None
    layer: str | None = None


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


class Bar(OnLine):
    """A bar or stringer, by its yield forces, or by `area` or `count` and `diameter` with `fy`."""

    tension: Number | None = None
    compression: Number | None = None
    area: Number | None = None
    count: Number | None = None
    diameter: Number | None = None
    fy: Number | None = None


class Support(OnLine):
    """A line held in the directions of `fix`, or a bed that only pushes, with `friction`."""

    fix: tuple[Literal["x", "y", "z", "normal", "tangent"], ...] | None = None
    friction: Number | None = None


class Platen(OnLine):
    """A rigid body, bonded along its line or, with `friction`, only pushing on it."""

    name: str
    fix: tuple[Literal["x", "y", "z", "rx", "ry", "rz"], ...] = ()
    pivot: Vector | None = None
    friction: Number | None = None


class Joint(OnLine):
    """A casting or precast joint. It takes no tension, and shear up to cohesion plus friction."""

    friction: Number
    cohesion: Number | None = None
    """A stress (default 0)."""
    reinforcement: tuple[Layer, ...] | None = None
    """The smeared steel that crosses it. By default that of the panels does; `[]` says that none does."""


class Load(OnLine):
    """A load along a `line`, or on a `platen` at its pivot."""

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
    joints: tuple[Joint, ...] = ()
    loads: tuple[Load, ...] = ()
    combinations: dict[str, dict[str, Number]] = Field(default_factory=dict)
    """For each combination, the factor on each load case. Self-weight is in the case `dead`."""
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

    def each_combination(self) -> dict[str, Self]:
        """By name, the model with that combination alone. Empty if it has none."""
        return {
            name: self.model_copy(update={"combinations": {name: factors}})
            for name, factors in self.combinations.items()
        }

    def with_parameters(self, /, **values: float | str) -> Self:
        """The same model with other values for some of its parameters."""
        for name, value in values.items():
            if name not in self.parameters:
                error = bad(name, value, f"is not in [parameters]. {choices(name, self.parameters)}")
                raise in_file(self.source, error)
        return self.from_dict(self.to_dict() | {"parameters": self.parameters | values}, self.source)
