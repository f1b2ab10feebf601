"""Bending: with an axial force, with shear, and of a deep beam."""

import math

from lalimit.exact.form import Tables, closed_form, positive, within
from lalimit.exact.parts import UNIT, bar, cantilever, chords, concrete, layer, push, rectangle, spread

# The length of the member in pure bending, which does not affect its strength.
BENT_LENGTH = 1.5


def _bent(omega: float, n: float, at_edges: bool = False) -> Tables:
    material = concrete() if at_edges else concrete(layer(0, omega, both_ways=True))
    bars = chords(BENT_LENGTH, omega / 2, omega / 2) if at_edges else []
    axial = [push("end", -n, 0, scaled=False)] if n else []
    return cantilever(BENT_LENGTH, material, bars, [{"platen": "end", "moment": UNIT}, *axial])


@closed_form("Marti 1979, figure 11 d", _bent)
def bending_axial(omega: float, n: float, at_edges: bool = False) -> float:
    """`M / (t h² fc)` under the compression `n`, from `-omega` to `1 + omega`.

    The steel yields at ±fy. It is smeared, or half of it lies at each edge.
    """
    within(0, omega=omega)
    within(-omega, 1 + omega, n=n)
    if at_edges:
        zone = min(max(n, 0), 1)
        return (zone * (1 - zone) + omega - abs(n - zone)) / 2
    zone = (omega + n) / (1 + 2 * omega)
    return (1 + 2 * omega) * zone * (1 - zone) / 2


def _truss_shear(arm: float, phi: float, psi: float) -> float:
    yielding = psi * (math.sqrt(arm**2 + 2 * phi / psi) - arm)
    return min(yielding, math.sqrt(psi * (1 - psi)))


def _curtailed(arm: float, phi: float, psi: float) -> Tables:
    """The crack runs back from the end of the weak stringer, and gets one more depth than it needs."""
    shear = _truss_shear(arm, phi, psi)
    section = 1 + math.ceil(shear / psi)
    length = section + arm
    strong = phi + 2 * shear * (length + shear / psi)
    bars = [
        bar((0, 0), (length, 0), strong, strong),
        bar((0, 1), (section, 1), strong),
        bar((section, 1), (length, 1), phi),
    ]
    return cantilever(length, concrete(layer(90, psi)), bars, [push("end", 0, -1)])


@closed_form("Thürlimann 1979, equations 42 and 44; Breen 2008, equation 13", _curtailed)
def bending_shear(arm: float, phi: float, psi: float) -> float:
    """`V / (t h fc)` at a section where `M = arm V h` and the tension stringer has the degree `phi`.

    It follows `M / (P h) + V² / (2 P ps h) = 1`, until the web crushes. The stirrups' `psi` is up to ½.
    """
    positive(arm=arm, phi=phi, psi=psi)
    within(0, 0.5, psi=psi)
    return _truss_shear(arm, phi, psi)


def _deep_beam(span: float, phi: float) -> Tables:
    half = span / 2
    return rectangle(half, concrete(layer(0, phi), layer(90, phi))) | {
        "supports": [
            {"line": [(0, 0), (0, 1)], "fix": ["y"]},
            {"line": [(half, 0), (half, 1)], "fix": ["x"]},
        ],
        "loads": [spread((0, 1), (half, 1), 0, -1)],
    }


@closed_form("Nielsen's deep beam: the plastic moment at mid-span", _deep_beam)
def nielsen_deep_beam(span: float, phi: float) -> float:
    """`p / (t fc)` on top of a beam with the isotropic steel `phi`, held by shear along its two ends.

    `span` is the whole span. The range is the one in which it is verified: a span from 2, and `phi` to 0.3.
    """
    positive(phi=phi)
    within(2, span=span)
    within(0, 0.3, phi=phi)
    return 4 * phi / ((1 + phi) * span**2)
