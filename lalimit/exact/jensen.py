"""Jensen's beams. `span` is the clear shear span over the depth."""

import math

from lalimit.exact.form import Tables, closed_form, positive, within
from lalimit.exact.marti import strut
from lalimit.exact.parts import FC, bar, chords, concrete, layer, push, rectangle, shear_span, spread
from lalimit.exact.webs import sliding_ratio


def _stringer_beam(span: float, material: Tables, psi: float = 0.0) -> Tables:
    """With stringers that are stronger than any force that the web can put on them."""
    strong = (1 + psi) * (2 + span)
    return shear_span(span, material, chords(span, strong, strong))


def _with_stirrups(span: float, psi: float, angle: float = 90) -> Tables:
    return _stringer_beam(span, concrete(layer(180 - angle, psi)), psi)


def jensen_yield_line(span: float, psi: float, angle: float = 90) -> float:
    """The yield line's angle to the axis in `jensen_stirrups`: twice that of the struts at `fc`.

    It is the diagonal up to ψ', and lies along the stirrups from ψ'' (equations 3.1 and 3.2).
    """
    positive(span=span, angle=angle)
    within(0, psi=psi)
    within(0, 90, angle=angle)
    across = psi * math.sin(math.radians(angle)) ** 2
    line = min(2 * math.degrees(math.asin(math.sqrt(min(across, 1)))), 180 - angle)
    if line > 90:
        within(-1 / math.tan(math.radians(line)), span=span)
    return max(line, math.degrees(math.atan2(1, span)))


@closed_form("Jensen 1979, equations 3.3 to 3.5", _with_stirrups)
def jensen_stirrups(span: float, psi: float, angle: float = 90) -> float:
    """`V / (t h fc)` of a beam with strong stringers, and stirrups of degree `psi` at `angle`, up to 90.

    A yield line that leans backwards, along heavy inclined stirrups, must fit into the span.
    """
    jensen_yield_line(span, psi, angle)
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    across = psi * sine**2
    if across <= (1 - span / math.hypot(1, span)) / 2:
        return strut(span, 0.5) + across * (span + cosine / sine)
    if across <= (1 + cosine) / 2:
        return math.sqrt(across * (1 - across)) + psi * sine * cosine
    return (1 + cosine) / (2 * sine)


def _half_beam(length: float, bearing: float, phi: float, height: float, anchor: float) -> Tables:
    """The left half, on a bearing that turns and slides. A plate on the end face anchors the bar."""
    return rectangle(length, concrete()) | {
        "bars": [bar((0, height), (length, height), phi)],
        "supports": [{"line": [(length, 0), (length, 1)], "fix": ["x"]}],
        "platens": [
            {"name": "bearing", "line": [(0, 0), (bearing, 0)], "fix": ["y"]},
            {"name": "anchor", "line": [(0, 0), (0, anchor)]},
        ],
    }


def _uniform(span: float, phi: float) -> Tables:
    used = min(phi, 0.5)
    bearing = 2 * used * (1 - used) / span
    length = span + bearing
    loads = [spread((0, 1), (length, 1), 0, -1 / span)]
    return _half_beam(length, bearing, phi, used / 2, used) | {"loads": loads}


@closed_form("Jensen 1979, equations 3.7 and 3.8", _uniform)
def jensen_uniform(span: float, phi: float) -> float:
    """`p a / (t h fc)` of a beam without stirrups under the even load `p`, which also covers the bearings.

    `span` is half the clear span. The bearing is just long enough to be at `fc`. The bar lies in the middle
    of an anchor that is as deep as its working force needs, `min(phi, ½)`.
    """
    positive(span=span, phi=phi)
    used = min(phi, 0.5)
    return 2 * used * (1 - used) * span / (span**2 + 2 * used * (1 - used))


def _axial_shear(span: float, phi: float, n: float) -> float:
    if n <= 1 - 2 * phi:
        return (math.sqrt(2 * n * (1 - n - 2 * phi) + 4 * phi * (1 - phi) + span**2) - span) / 2
    return (math.sqrt(1 - n**2 + span**2) - span) / 2


def _axial(span: float, phi: float, n: float) -> Tables:
    plate = _axial_shear(span, phi, n)
    length = span + 2 * plate
    tables = _half_beam(length, plate, phi, min(phi, (1 - n) / 2) / 2, 1)
    tables["platens"].append({"name": "ram", "line": [(length - plate, 1), (length, 1)]})
    return tables | {"loads": [push("ram", 0, -1), *([push("anchor", n, 0, scaled=False)] if n else [])]}


@closed_form("Jensen 1979, equations 3.9 and 3.10", _axial)
def jensen_axial(span: float, phi: float, n: float) -> float:
    """`V / (t h fc)` of a beam without stirrups under a point load and the central compression `n`, his π.

    The plates are just long enough to be at `fc`. The bar's height is half its working force, which is
    `min(phi, (1 - n) / 2)`.
    """
    positive(span=span, phi=phi)
    within(0, 0.999, n=n)
    return _axial_shear(span, phi, n)


def _tension(span: float, rho: float, friction_angle: float = 37) -> Tables:
    return _stringer_beam(span, concrete(ft=rho * FC, friction_angle=friction_angle))


@closed_form("Jensen 1979, section 4.1 and figure 14", _tension)
def jensen_tension(span: float, rho: float, friction_angle: float = 37) -> float:
    """`V / (t h fc)` of a beam with strong stringers and no stirrups, with `rho = ft / fc` up to ζ.

    Below a span of tan φ the tensile strength adds nothing. Long spans all carry the same.
    """
    positive(span=span)
    zeta = sliding_ratio(friction_angle)
    within(0, zeta, rho=rho)
    if span <= math.tan(math.radians(friction_angle)):
        return strut(span, 0.5)
    slip, opening = 1 - (1 / zeta - 1) * rho, 1 - (1 / zeta + 1) * rho
    root = math.sqrt(slip**2 - opening**2)
    return (slip * math.hypot(1, span) - opening * span) / 2 if span * root <= opening else root / 2
