"""One given mesh: degrees, meshers, and the back ends against each other."""

import subprocess
import sys

import cvxpy
import pytest
from examples import MESHES, encloses, example, panel

import lalimit


def test_higher_degrees_and_finer_meshes_close_in_on_nielsens_deep_beam():
    model, exact = example("nielsen-deep-beam"), 1.2403101
    mesh = lalimit.make_mesh(model, 32)
    results = [lalimit.solve_on_mesh(model, mesh, degree=degree) for degree in (1, 2, 3)]
    finer = lalimit.solve_on_mesh(model, lalimit.make_mesh(model, 32, splits=1))
    assert all(encloses(result, exact) for result in [*results, finer])
    assert results[0].lower < results[1].lower < results[2].lower
    assert results[1].lower < finer.lower < finer.upper < results[1].upper


@pytest.mark.parametrize("solver", ["cvxpy:CLARABEL", "interior"])
def test_the_back_ends_agree_on_one_mesh(solver):
    model = example("corbel")
    mesh = lalimit.make_mesh(model, 40)
    direct, other = (lalimit.solve_on_mesh(model, mesh, solver=name) for name in ("clarabel", solver))
    assert other.lower == pytest.approx(direct.lower, rel=1e-5)
    assert other.upper == pytest.approx(direct.upper, rel=1e-4)


def test_a_researcher_can_add_a_constraint_in_cvxpy():
    model = panel()
    posed = lalimit.cvxpy_problem(model, lalimit.make_mesh(model, 16))
    assert posed.problem.solve(solver="CLARABEL") == pytest.approx(40, rel=1e-6)
    capped = cvxpy.Problem(posed.problem.objective, [*posed.problem.constraints, posed.stress[:, 1] >= -5])
    assert capped.solve(solver="CLARABEL") == pytest.approx(10, rel=1e-6)


def test_a_mesh_of_another_model_is_refused():
    with pytest.raises(lalimit.ModelError, match="does not fit"):
        lalimit.solve_on_mesh(panel(), lalimit.make_mesh(example("marti-smeared")))


@pytest.mark.parametrize("mesher", ["aligned", "graded", "gmsh"])
@pytest.mark.parametrize(("name", "exact"), [("box-torsion", 5.1519006), ("jensen-web", 14.282857)])
def test_each_mesher_gives_true_bounds(mesher, name, exact):
    if mesher == "gmsh":
        try:
            import gmsh  # noqa: F401
        except (ImportError, OSError):
            pytest.skip("gmsh or its system libraries are missing")
    result = lalimit.solve(example(name), 0.05, mesher=mesher, threads=1)
    assert result.status == "solved"
    assert result.lower <= exact * (1 + 1e-7) <= result.upper * (1 + 2e-7)


def test_the_default_needs_neither_gmsh_nor_numba():
    script = f"""
import sys
sys.modules["gmsh"] = sys.modules["numba"] = None
import lalimit
model = lalimit.load({str(MESHES / "web-regime-2.toml")!r})
print(lalimit.solve(model).status)
lalimit.solve(model, mesher="gmsh")
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "solved\n"
    assert "Using Clarabel" in run.stderr
    assert "libglu1-mesa" in run.stderr
