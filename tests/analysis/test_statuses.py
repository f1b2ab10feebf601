"""Each status, with a reason that names its cause."""

import pytest
from examples import encloses, on_head, panel

import lalimit


def test_a_panel_crushes_at_its_strength_and_tears_at_its_steel():
    assert encloses(lalimit.solve(panel()), 40)
    assert encloses(lalimit.solve(panel(loads=[on_head(0, 100)])), 10)


def test_fixed_loads_use_up_strength():
    result = lalimit.solve(panel(loads=[on_head(0, -100), on_head(0, -3000, scaled=False)]))
    assert encloses(result, 10)
    assert result.least is None


def test_self_weight_is_a_fixed_load():
    # 5,000 kN/m3 on 0.2 m3 is 1,000 kN. Held only vertically, the foot then has 3,000 kN left.
    heavy = {"concrete": {"fc": 20, "nu": 1, "unit_weight": 5000}}
    result = lalimit.solve(panel(materials=heavy, supports=[{"line": [[0, 0], [2, 0]], "fix": ["y"]}]))
    assert encloses(result, 30)


def test_balanced_loads_need_no_support():
    foot = {"line": [[0, 0], [2, 0]], "force": [0, 100]}
    assert encloses(lalimit.solve(panel(supports=[], loads=[on_head(0, -100), foot])), 40)


def test_unbalanced_loads_without_supports_have_no_capacity():
    result = lalimit.solve(panel(supports=[]))
    assert (result.status, result.lower) == ("no_capacity", None)
    assert "loads[0]" in result.message
    assert "support" in result.message.lower()


@pytest.mark.parametrize("force", [(0, 100), (100, 0)])
def test_plain_concrete_takes_no_pull_and_no_bare_shear(force):
    result = lalimit.solve(panel(ratio=0, loads=[on_head(*force)]))
    assert (result.status, result.lower) == ("no_capacity", None)
    assert "steel" in result.message


def test_steel_in_one_direction_takes_no_shear_on_a_free_edge():
    """The capacity grows with the root of any tensile strength, so this is where rounding would show."""
    steel = [{"angle": 0, "ratio": 0.01, "fy": 500}]
    one_way = {"concrete": {"fc": 20, "nu": 1, "reinforcement": steel}}
    result = lalimit.solve(panel(materials=one_way, loads=[on_head(100, 0)]))
    assert (result.status, result.lower) == ("no_capacity", None)


@pytest.mark.parametrize("solver", ["interior", "clarabel"])
def test_a_web_with_steel_one_way_has_no_lower_bound_in_pure_shear(solver):
    one_way = {"concrete": {"fc": 20, "nu": 1, "reinforcement": [{"angle": 90, "ratio": 0.002, "fy": 500}]}}
    corners = [[0, 0], [2, 0], [2, 1], [0, 1], [0, 0]]
    flows = [[-100, 0], [0, 100], [100, 0], [0, -100]]
    loads = [{"line": corners[i : i + 2], "per_length": flow} for i, flow in enumerate(flows)]
    result = lalimit.solve(panel(materials=one_way, supports=[], loads=loads), solver=solver)
    assert (result.status, result.lower) == ("no_capacity", None)


def test_a_membrane_takes_no_load_across_its_plane():
    outline = [[0, 0, 0], [2, 1, 0], [2, 1, 1], [0, 0, 1]]
    model = panel(
        panels=[{"material": "concrete", "thickness": 0.1, "outline": outline}],
        supports=[{"line": outline[:2], "fix": ["x", "y", "z"]}],
        loads=[{"line": outline[2:], "force": [100, 0, 0]}],
    )
    result = lalimit.solve(model)
    assert result.status == "no_capacity"
    assert "across its plane" in result.message


@pytest.mark.parametrize("scaled", [[on_head(0, -100)], [on_head(100, 0)], []])
def test_too_much_fixed_load_fails_at_every_factor(scaled):
    result = lalimit.solve(panel(loads=[on_head(0, -4100, scaled=False), *scaled]))
    assert (result.status, result.lower, result.upper) == ("fixed_loads_fail", None, None)
    assert "loads[0]" in result.message


def test_a_wall_that_stands_only_above_some_factor_has_a_least():
    # A pull of 1,500 kN is 500 kN more than the steel takes; crushing needs 4,000 kN the other way.
    result = lalimit.solve(panel(loads=[on_head(0, 1500, scaled=False), on_head(0, -100)]))
    assert result.status == "solved"
    assert encloses(result, 55)
    assert result.least == pytest.approx(5, rel=1e-3)
    assert any("fixed loads alone bring it down" in warning for warning in result.warnings)


def test_a_load_on_a_support_never_brings_it_down():
    result = lalimit.solve(panel(loads=[{"line": [[0, 0], [1, 0]], "force": [0, -100]}]))
    assert (result.status, result.lower, result.upper) == ("unbounded", None, None)
    assert "loads[0]" in result.message
    assert "straight into a support" in result.message


@pytest.mark.parametrize("loads", [[], [on_head(0, -1000, scaled=False)]])
def test_without_scaled_loads_there_is_no_collapse(loads):
    result = lalimit.solve(panel(loads=loads))
    assert result.status == "unbounded"
    assert "no scaled load" in result.message


def test_a_block_slides_on_its_bed_at_the_friction_force():
    bed = [{"line": [[0, 0], [2, 0]], "friction": 0.3}]
    result = lalimit.solve(panel(supports=bed, loads=[on_head(100, 0), on_head(0, -500, scaled=False)]))
    assert encloses(result, 1.5)
    assert result.status == "solved"
