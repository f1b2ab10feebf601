"""The tables of units and panels, as the user wrote them."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import (
    Discriminator,
    Tag,
)

from lalimit.model.tables import Number, Points, Table, Vector


class Units(Table):
    """The units of plain numbers."""

    length: Literal["m", "mm", "cm", "in", "ft"] = "m"
    force: Literal["kN", "N", "MN", "lbf", "kip"] = "kN"
    stress: Literal["MPa", "kPa", "psi", "ksi"] = "MPa"


class Shape(Table):
    """A rectangle `[x0, y0, x1, y1]`, or a circle `[x, y, r]` as a polygon of `segments` sides."""

    rectangle: Vector | None = None
    circle: Vector | None = None
    segments: Number | None = None


def _outline_form(value: object) -> str:
    return "(shape)" if isinstance(value, Mapping | Shape) else "(points)"


Outline = Annotated[
    Annotated[Shape, Tag("(shape)")] | Annotated[Points, Tag("(points)")], Discriminator(_outline_form)
]


class Panel(Table):
    """A flat membrane. Where panels overlap in one plane, the later one holds."""

    material: str
    thickness: Number
    outline: Outline
    openings: tuple[Outline, ...] = ()
