"""Values of design codes. Strengths are characteristic, in MPa.

They were gathered from public implementations, not from the standards: check them against your edition.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lalimit.model.units import STRESSES

KSI = STRESSES["ksi"] / STRESSES["MPa"]
EN_2004, EN_2023, MODEL_CODE, ACI = "EN 1992-1-1:2004", "EN 1992-1-1:2023", "Model Code 2010", "ACI 318-19"

_CYLINDER_AND_CUBE = (
    *((12, 15), (16, 20), (20, 25), (25, 30), (30, 37), (35, 45), (40, 50), (45, 55), (50, 60)),
    *((55, 67), (60, 75), (70, 85), (80, 95), (90, 105), (100, 115)),
)
CONCRETE_CLASSES = {f"C{cylinder}/{cube}": float(cylinder) for cylinder, cube in _CYLINDER_AND_CUBE}
STEEL_CLASSES = {
    **{f"B{fy}{ductility}": float(fy) for fy in (400, 450, 500, 550, 600) for ductility in "ABC"},
    **{f"Grade {ksi}": ksi * KSI for ksi in (40, 60, 75, 80, 100)},
}
# The divisors of the concrete's and the steel's strength. ACI's φ = 0.75 reduces both alike.
PARTIAL_FACTORS = {
    EN_2004: (1.5, 1.15),
    EN_2023: (1.5, 1.15),
    MODEL_CODE: (1.5, 1.15),
    ACI: (1 / 0.75, 1 / 0.75),
}


def nu_en_2004(fck: float, factor: float = 0.6) -> float:
    """0.6 for cracked webs and struts; 1.0, 0.85 and 0.75 for CCC, CCT and CTT nodes."""
    return factor * (1 - fck / 250)


def nu_en_2023(fck: float, factor: float = 0.4) -> float:
    """`ν ηcc`. ν is 0.4, 0.55, 0.7 or 0.85, as the angle between strut and tie grows."""
    return factor * min(float((40 / fck) ** (1 / 3)), 1.0)


def nu_model_code_2010(fck: float, factor: float = 0.55) -> float:
    """`kε ηfc`, with kε = 0.55 for webs."""
    return factor * min(float((30 / fck) ** (1 / 3)), 1.0)


def nu_aci_318(fck: float, factor: float = 0.75) -> float:
    """`0.85 β` with no confinement, whatever the strength. β = 0.75 is a strut with distributed steel."""
    return 0.85 * factor


@dataclass(frozen=True)
class NuRule:
    function: Callable[[float, float], float]
    factor: float
    formula: str

    def __call__(self, fck: float) -> float:
        return self.function(fck, self.factor)


def _family(
    code: str, function: Callable[[float, float], float], formula: str, factors: dict[str, float]
) -> dict[str, NuRule]:
    return {f"{code} {use}".strip(): NuRule(function, k, formula.format(k)) for use, k in factors.items()}


NU_RULES = {
    **_family(EN_2004, nu_en_2004, "{:g} (1 - fck / 250)", {"": 0.6, "CCC": 1.0, "CCT": 0.85, "CTT": 0.75}),
    **_family(
        EN_2023,
        nu_en_2023,
        "{:g} min((40 / fck)^(1/3), 1)",
        {"": 0.4, "nu 0.55": 0.55, "nu 0.7": 0.7, "nu 0.85": 0.85},
    ),
    **_family(MODEL_CODE, nu_model_code_2010, "{:g} min((30 / fck)^(1/3), 1)", {"": 0.55}),
    **_family(
        ACI,
        nu_aci_318,
        "0.85 × {:g}",
        {"": 0.75, "boundary": 1.0, "unreinforced": 0.4, "CCC": 1.0, "CCT": 0.8, "CTT": 0.6},
    ),
}
# η1, for good and for poor conditions of bond.
BOND_RULES = {EN_2004: 1.0, f"{EN_2004} poor": 0.7}


def bond_stress(fck: float, diameter: float, conditions: float = 1.0) -> float:
    """`2.25 η1 η2 fctk` of EN 1992-1-1:2004, before γc. The diameter is in mm, and `conditions` is η1."""
    # Stronger concrete is more brittle, so bond gains nothing past C60/75.
    fck = min(fck, 60.0)
    mean = 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)
    return float(2.25 * conditions * min((132 - diameter) / 100, 1.0) * 0.7 * mean)


def find_name(text: object, names: Iterable[str]) -> str | None:
    """The name that a text spells, whatever its case and spaces."""

    def plain(name: str) -> str:
        return re.sub(r"\s", "", name).lower()

    return next((name for name in names if isinstance(text, str) and plain(name) == plain(text)), None)
