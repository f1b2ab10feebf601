"""Marti's wall elements: the strut, a discontinuous stress field, and two mechanisms."""

import math

from lalimit.exact.form import Tables, closed_form, nearest_half, positive, within
from lalimit.exact.parts import chords, concrete, layer, rectangle, shear_span, spread


def strut(span: float, thrust: float) -> float:
    """The shear that one strut at `fc` carries when its force along the member is `thrust`."""
    return (math.sqrt(span**2 + 4 * thrust * (1 - thrust)) - span) / 2


def _span(span: float, omega: float, smeared: float = 1.0) -> Tables:
    return shear_span(span, concrete(layer(0, smeared * omega)), chords(span, (1 - smeared) * omega / 2))


@closed_form("Marti 1979, equation 19", _span)
def marti_strut(span: float, omega: float, smeared: float = 1.0) -> float:
    """`V / (t h fc)` of a span with longitudinal steel only. Steel beyond `omega` = ½ adds nothing.

    The share `smeared` of the steel is spread over the depth and the rest lies at the two edges, which
    changes the model but not the strength.
    """
    positive(span=span, omega=omega)
    within(0, 1, smeared=smeared)
    return strut(span, min(omega, 0.5))


def _tilt(span: float, omega: float) -> float:
    """The angle in radians whose sine is `(1 - 2ω) sin β`, where β is that of the diagonal."""
    positive(span=span, omega=omega)
    return math.asin(max(1 - 2 * omega, 0) / math.hypot(1, span))


def marti_strut_angle(span: float, omega: float) -> float:
    """The strut's angle to the axis. Marti 1979, equation 18."""
    return math.degrees(math.atan2(1, span) + _tilt(span, omega)) / 2


def marti_jump_angle(span: float, omega: float) -> float:
    """The angle between the yield line, which is the diagonal, and the jump in velocity across it.

    Marti 1979, equation 20. The hyperbolic lines of his figure 8 c give the same load.
    """
    return 90 + math.degrees(_tilt(span, omega) - math.atan2(1, span))


def _wall(height: float, strip: float, n: float) -> Tables:
    return rectangle(1, concrete(), height) | {
        "supports": [{"line": [(0, 0), (1, 0)], "fix": ["x", "y"]}],
        "loads": [
            spread((0, height), (1, height), 0, -n, scaled=False),
            spread((strip, height), (1, height), -1 / (1 - strip), 0),
        ],
    }


@closed_form("Marti 1979, figure 10, without its tension zone", _wall, "lower")
def marti_wall_field(height: float, strip: float, n: float) -> float:
    """A lower bound on `V / (t h fc)` for a plain wall of length `h`, under the even pressure `n` on top.

    A vertical field takes the pressure on a `strip` at the leeward end. The horizontal load is spread over
    the rest of the top, and an inclined field takes both to the leeward corner of the base. `n` is limited by
    crushing where the two fields overlap.
    """
    positive(height=height, strip=strip, n=n)
    within(0, 0.99, strip=strip)
    slope = strip / height
    overlap = 1 + slope**2 / 2 + math.hypot(1 - slope**2 / 2, slope)
    within(0, 1 / overlap, n=n)
    return n * slope * (1 - strip)


def _storey(span: float, n: float, omega_x: float, omega_y: float) -> Tables:
    return shear_span(span, concrete(layer(0, omega_x, both_ways=True), layer(90, omega_y)), [], n)


@closed_form("Marti 1979, figure 11 a to c", _storey, "upper")
def marti_wall_mechanisms(span: float, n: float, omega_x: float, omega_y: float) -> float:
    """An upper bound on `V / (t h fc)` for a storey with smeared steel under the compression `n`.

    It is the lesser of a slip along the diagonal and one across the section. Bending is not checked.
    """
    positive(span=span)
    within(0, omega_x=omega_x, omega_y=omega_y)
    within(-omega_x, 1 + omega_x, n=n)
    thrust = nearest_half(n - omega_x, n + omega_x)
    return min(strut(span, thrust) + omega_y * span, strut(0, thrust))
