"""Closed forms of the theory of plasticity for concrete, each with the model that it describes.

    >>> round(marti_strut(span=1.5, omega=0.2), 6)
    0.1
    >>> model = marti_strut.model(span=1.5, omega=0.2)  # its load factor is that number

Everything is dimensionless. With the depth `h`, the thickness `t` and the plastic strength `fc`, lengths
are over `h`, forces over `t h fc` and moments over `t h² fc`. A degree of steel is `ρ fy / fc`, an axial
load `n` is positive in compression, and angles are in degrees. Outside its range a formula raises
`ModelError`. Each has its `source`, and its `kind`: "exact", or "lower" or "upper" if it is only that bound.
"""

from lalimit.exact.bending import bending_axial, bending_shear, nielsen_deep_beam
from lalimit.exact.columns import column, column_with_stirrups
from lalimit.exact.form import ClosedForm
from lalimit.exact.jensen import (
    jensen_axial,
    jensen_stirrups,
    jensen_tension,
    jensen_uniform,
    jensen_yield_line,
)
from lalimit.exact.marti import (
    marti_jump_angle,
    marti_strut,
    marti_strut_angle,
    marti_wall_field,
    marti_wall_mechanisms,
)
from lalimit.exact.torsion import (
    box_torsion,
    box_torsion_shear,
    restrained_torsion,
    skew_axis,
    tube_torsion,
)
from lalimit.exact.webs import plain_concrete, skew_web, web_angle, web_regime, web_shear, web_under_pressure

__all__ = [
    "ClosedForm",
    "bending_axial",
    "bending_shear",
    "box_torsion",
    "box_torsion_shear",
    "column",
    "column_with_stirrups",
    "jensen_axial",
    "jensen_stirrups",
    "jensen_tension",
    "jensen_uniform",
    "jensen_yield_line",
    "marti_jump_angle",
    "marti_strut",
    "marti_strut_angle",
    "marti_wall_field",
    "marti_wall_mechanisms",
    "nielsen_deep_beam",
    "plain_concrete",
    "restrained_torsion",
    "skew_axis",
    "skew_web",
    "tube_torsion",
    "web_angle",
    "web_regime",
    "web_shear",
    "web_under_pressure",
]
