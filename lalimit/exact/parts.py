"""The tables that the closed forms' models share. Arguments are dimensionless; the models are 1 m deep."""

from collections.abc import Sequence

from lalimit.exact.form import Tables

FC, FY, THICKNESS = 20.0, 500.0, 0.2
# `t h fc` in kN. Each scaled load has this size, so that the load factor is the dimensionless strength.
UNIT = 1000 * THICKNESS * FC

Point = Sequence[float]


def layer(angle: float, degree: float, both_ways: bool = False) -> Tables:
    return {"angle": angle, "ratio": degree * FC / FY, "fy": FY, "fy_compression": FY if both_ways else 0}


def concrete(*layers: Tables, **constants: float) -> Tables:
    return {"fc": FC, "nu": 1, "reinforcement": [steel for steel in layers if steel["ratio"]], **constants}


def bar(start: Point, end: Point, tension: float, compression: float = 0.0) -> Tables:
    return {"line": [start, end], "tension": UNIT * tension, "compression": UNIT * compression}


def chords(length: float, tension: float, compression: float = 0.0) -> list[Tables]:
    """A bar along the top and the bottom, each with these degrees."""
    return [bar((0, y), (length, y), tension, compression) for y in (0, 1) if tension]


def push(platen: str, *force: float, scaled: bool = True) -> Tables:
    return {"platen": platen, "force": [UNIT * part for part in force], "scaled": scaled}


def spread(start: Point, end: Point, x: float, y: float, scaled: bool = True) -> Tables:
    """A line load of these stresses over `fc`."""
    return {"line": [start, end], "per_length": [UNIT * x, UNIT * y], "scaled": scaled}


def rectangle(length: float, material: Tables, height: float = 1.0) -> Tables:
    panel = {"material": "concrete", "thickness": THICKNESS, "outline": {"rectangle": [0, 0, length, height]}}
    return {"materials": {"concrete": material}, "panels": [panel]}


def cantilever(length: float, material: Tables, bars: Sequence[Tables], loads: Sequence[Tables]) -> Tables:
    """Clamped on the left, with the platen `end` on the right."""
    return rectangle(length, material) | {
        "bars": list(bars),
        "supports": [{"line": [(0, 0), (0, 1)], "fix": ["x", "y"]}],
        "platens": [{"name": "end", "line": [(length, 0), (length, 1)]}],
        "loads": list(loads),
    }


def shear_span(span: float, material: Tables, bars: Sequence[Tables], n: float = 0.0) -> Tables:
    """Between two rigid parts that do not turn, under a scaled shear and a fixed compression `n`."""
    axial = [push("end", -n, 0, scaled=False)] if n else []
    tables = cantilever(span, material, bars, [push("end", 0, -1), *axial])
    tables["platens"][0]["fix"] = ["rz"]
    return tables
