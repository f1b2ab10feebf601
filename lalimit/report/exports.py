"""The files of a result folder that are for people and other programs. The proof does not rest on them."""

from pathlib import Path

from lalimit.analysis.result import Result
from lalimit.model.resolve import resolve
from lalimit.report import vtu


def write_exports(folder: Path, result: Result) -> None:
    structure = resolve(result.model)
    if result.stress_field is not None:
        vtu.write_stresses(folder / "stresses.vtu", structure, result.stress_field)
    if result.mechanism is not None:
        vtu.write_mechanism(folder / "mechanism.vtu", structure, result.mechanism)
