"""Square elements in a uniform state of stress."""

import math

from lalimit.exact.form import Tables, closed_form, nearest_half, positive, within
from lalimit.exact.parts import concrete, layer, rectangle, spread


def _tractions(x: float, y: float, shear: float, scaled: bool = True) -> list[Tables]:
    """The loads on the four edges that give the stresses (σx, σy, τxy)."""
    sides = [
        ((1, 0), (1, 1), x, shear),
        ((0, 0), (0, 1), -x, -shear),
        ((0, 1), (1, 1), shear, y),
        ((0, 0), (1, 0), -shear, -y),
    ]
    return [spread(*side, scaled=scaled) for side in sides if any(side[2:])]


def _web(omega_x: float, omega_y: float, cot_theta_max: float | None = None) -> Tables:
    limit = {} if cot_theta_max is None else {"cot_theta_max": cot_theta_max}
    material = concrete(layer(0, omega_x), layer(90, omega_y), **limit)
    return rectangle(1, material) | {"loads": _tractions(0, 0, 1)}


def _compressions(omega_x: float, omega_y: float) -> tuple[float, float]:
    """The concrete's -σx and -σy at collapse in pure shear."""
    positive(omega_x=omega_x, omega_y=omega_y)
    return min(omega_x, max(1 - omega_y, 0.5)), min(omega_y, max(1 - omega_x, 0.5))


@closed_form("Thürlimann 1979, equations 5 and 9", _web)
def web_shear(omega_x: float, omega_y: float, cot_theta_max: float | None = None) -> float:
    """`τ / fc` of an orthogonally reinforced web in pure shear, in any regime.

    `cot_theta_max`, from 1 up, limits the compression field's inclination (his figure 4 a has 2).
    """
    shear = math.sqrt(math.prod(_compressions(omega_x, omega_y)))
    if cot_theta_max is None:
        return shear
    within(1, cot_theta_max=cot_theta_max)
    return min(shear, cot_theta_max * min(omega_x, omega_y))


def web_regime(omega_x: float, omega_y: float) -> int:
    """1 if both layers yield, 2 if one does and the concrete crushes, 3 if it only crushes.

    Thürlimann 1979, figure 4 b.
    """
    x, y = _compressions(omega_x, omega_y)
    return 1 + (x < omega_x) + (y < omega_y)


def web_angle(omega_x: float, omega_y: float) -> float:
    """The compression field's angle to the x axis in pure shear. Thürlimann 1979, equations 4 and 8."""
    x, y = _compressions(omega_x, omega_y)
    return math.degrees(math.atan(math.sqrt(y / x)))


def _pressed(omega_x: float, omega_y: float, n_x: float, n_y: float) -> Tables:
    material = concrete(layer(0, omega_x, both_ways=True), layer(90, omega_y, both_ways=True))
    return rectangle(1, material) | {"loads": _tractions(0, 0, 1) + _tractions(-n_x, -n_y, 0, scaled=False)}


@closed_form("Marti 1979, equation 7 and figure 6, with no tensile strength", _pressed)
def web_under_pressure(omega_x: float, omega_y: float, n_x: float, n_y: float) -> float:
    """`τ / fc` under the fixed compressions `n_x` and `n_y`, each from `-ω` to `1 + ω`. The steel has ±fy."""
    within(0, omega_x=omega_x, omega_y=omega_y)
    within(-omega_x, 1 + omega_x, n_x=n_x)
    within(-omega_y, 1 + omega_y, n_y=n_y)
    (least_x, most_x), (least_y, most_y) = (n_x - omega_x, n_x + omega_x), (n_y - omega_y, n_y + omega_y)
    if most_x + most_y <= 1:
        return math.sqrt(max(most_x * most_y, 0))
    if least_x + least_y >= 1:
        return math.sqrt(max((1 - least_x) * (1 - least_y), 0))
    x = nearest_half(max(least_x, 1 - most_y), min(most_x, 1 - least_y))
    return math.sqrt(max(x * (1 - x), 0))


def _skew(omega_x: float, omega_skew: float, angle: float) -> Tables:
    material = concrete(layer(0, omega_x), layer(angle, omega_skew))
    return rectangle(1, material) | {"loads": _tractions(0, 0, 1)}


@closed_form("Marti 1979, equations 5 to 7", _skew)
def skew_web(omega_x: float, omega_skew: float, angle: float) -> float:
    """`τ / fc` in pure shear, with one layer along x and one at `angle`, up to 90.

    Both yield, so the degrees add up to at most 1.
    """
    positive(omega_x=omega_x, omega_skew=omega_skew, angle=angle)
    within(0, 90, angle=angle)
    within(0, 1 - omega_x, omega_skew=omega_skew)
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return omega_skew * sine * cosine + sine * math.sqrt((omega_x + omega_skew * cosine**2) * omega_skew)


def sliding_ratio(friction_angle: float) -> float:
    """Marti's ζ: Coulomb's tensile strength over his compressive strength."""
    within(0, 89, friction_angle=friction_angle)
    sine = math.sin(math.radians(friction_angle))
    return (1 - sine) / (1 + sine)


def _plain(ratio: float, rho: float, friction_angle: float = 37) -> Tables:
    material = concrete(friction_angle=friction_angle)
    return rectangle(1, material | {"ft": rho * material["fc"]}) | {"loads": _tractions(ratio, -1, 0)}


@closed_form("Marti 1979, equation 7", _plain)
def plain_concrete(ratio: float, rho: float, friction_angle: float = 37) -> float:
    """The compression `-σ2 / fc` when `σ1 = -ratio σ2`, by separation, sliding or crushing.

    `rho` is `ft / fc`, up to ζ. `ratio` is from -1 up; below 0 both stresses are compressive.
    """
    zeta = sliding_ratio(friction_angle)
    within(-1, ratio=ratio)
    within(0, zeta, rho=rho)
    return 1.0 if ratio <= 0 else min(rho / ratio, 1 / (1 + ratio / zeta))
