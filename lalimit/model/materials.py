"""Materials in numbers: the constants of each yield criterion, and the smeared steel."""

import math
from collections.abc import Callable

from lalimit.model.errors import bad, choices
from lalimit.model.expressions import Numbers
from lalimit.model.schema import Layer, Material
from lalimit.model.structure import Matrix, Steel

FRICTION_ANGLE = 37.0


def refuse_keys(key: str, table: object, names: tuple[str, ...], reason: str) -> None:
    """Raise for the first of `names` that a table gives."""
    for name in names:
        if getattr(table, name) is not None:
            raise bad(f"{key}.{name}", getattr(table, name), f"{reason}. Remove it.")


def _concrete(key: str, material: Material, numbers: Numbers) -> Matrix:
    refuse_keys(key, material, ("fy",), "concrete takes its steel as `reinforcement`")
    if material.nu is None:
        raise bad(
            f"{key}.nu", None, "is missing. Give the effectiveness factor, such as 0.5; it has no default."
        )
    fc = numbers.positive(f"{key}.fc", material.fc, "stress")
    nu = numbers.positive(f"{key}.nu", material.nu, "number")
    ft = numbers.at_least_zero(f"{key}.ft", material.ft, "stress")
    if ft >= nu * fc:
        raise bad(f"{key}.ft", material.ft, "must be below the plastic strength nu * fc.")
    given = FRICTION_ANGLE if material.friction_angle is None else material.friction_angle
    angle = numbers.at_least_zero(f"{key}.friction_angle", given, "angle")
    if angle >= 90:
        raise bad(f"{key}.friction_angle", given, "must be below 90 degrees.")
    return Matrix("concrete", nu * fc, {"fc": fc, "nu": nu, "ft": ft, "friction_angle": angle})


def _von_mises(key: str, material: Material, numbers: Numbers) -> Matrix:
    refuse_keys(key, material, ("fc", "nu", "ft", "friction_angle"), "von Mises takes only `fy`")
    return Matrix("von_mises", numbers.positive(f"{key}.fy", material.fy, "stress"), {})


CONSTANTS: dict[str, Callable[[str, Material, Numbers], Matrix]] = {
    "concrete": _concrete,
    "von_mises": _von_mises,
}


def matrix_of(key: str, material: Material, numbers: Numbers) -> Matrix:
    """The yield criterion of a material, without its steel."""
    if material.criterion not in CONSTANTS:
        remedy = f"unknown criterion. {choices(material.criterion, CONSTANTS)}"
        raise bad(f"{key}.criterion", material.criterion, remedy)
    return CONSTANTS[material.criterion](key, material, numbers)


def steel_of(key: str, layer: Layer, numbers: Numbers, thickness: float) -> Steel:
    """One layer in a panel of the given thickness, with its angle from the panel's own first axis."""
    if layer.ratio is not None:
        refuse_keys(key, layer, ("diameter", "spacing", "layers"), "the layer has a `ratio` already")
        ratio = numbers.at_least_zero(f"{key}.ratio", layer.ratio, "number")
    elif layer.diameter is None:
        raise bad(f"{key}.ratio", None, "is missing. Give `ratio`, or `diameter` and `spacing`.")
    else:
        diameter = numbers.positive(f"{key}.diameter", layer.diameter, "length")
        spacing = numbers.positive(f"{key}.spacing", layer.spacing, "length")
        count = numbers.positive(f"{key}.layers", 1 if layer.layers is None else layer.layers, "number")
        ratio = count * math.pi * diameter**2 / 4 / (spacing * thickness)
    if ratio >= 1:
        given = layer.diameter if layer.ratio is None else layer.ratio
        name = "diameter" if layer.ratio is None else "ratio"
        raise bad(f"{key}.{name}", given, "gives more steel than concrete. Check the unit; 1 % is 0.01.")
    return Steel(
        angle=math.radians(numbers.get(f"{key}.angle", layer.angle, "angle")),
        ratio=ratio,
        tension=ratio * numbers.positive(f"{key}.fy", layer.fy, "stress"),
        compression=ratio * numbers.at_least_zero(f"{key}.fy_compression", layer.fy_compression, "stress"),
    )
