"""Chen and Nielsen's short columns, with half the steel `phi` at each face, yielding at ±fy."""

import math

from lalimit.exact.form import Tables, closed_form, nearest_half, positive, within
from lalimit.exact.marti import strut
from lalimit.exact.parts import chords, concrete, layer, shear_span


def _thrust(span: float, n: float, phi: float) -> float:
    """Their ω, equation 6."""
    positive(span=span)
    within(0, phi=phi)
    within(-phi, 1 + phi, n=n)
    return min(max(nearest_half(n - phi, n + phi), 0), 1)


def _with_stirrups(span: float, n: float, phi: float, psi: float) -> Tables:
    return shear_span(span, concrete(layer(90, psi)), chords(span, phi / 2, phi / 2), n)


def _column(span: float, n: float, phi: float) -> Tables:
    return _with_stirrups(span, n, phi, 0)


@closed_form("Chen and Nielsen 1990, equations 3 and 4", _column)
def column(span: float, n: float, phi: float) -> float:
    """`V / (t h fc)` without stirrups, under the compression `n`, from `-phi` to `1 + phi`."""
    return strut(span, _thrust(span, n, phi))


@closed_form("Chen and Nielsen 1990, equations 5 and 6", _with_stirrups, "upper")
def column_with_stirrups(span: float, n: float, phi: float, psi: float) -> float:
    """An upper bound on `V / (t h fc)` with stirrups of degree `psi`. Bending often governs, far below it."""
    thrust = _thrust(span, n, phi)
    within(0, psi=psi)
    room = 4 * thrust * (1 - thrust)
    if psi < (1 - span / math.sqrt(span**2 + room)) / 2:
        return strut(span, thrust) + psi * span
    return math.sqrt(room * min(psi, 0.5) * (1 - min(psi, 0.5)))
