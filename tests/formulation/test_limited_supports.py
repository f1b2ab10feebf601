import pytest
from hand_models import assert_encloses, mesh_of, on_coarse_mesh, on_feet, wall

import lalimit

BASE = [[0, 0], [2, 0]]


def pressed(support, *loads):
    tables = [{"line": [[0, 0.3], [2, 0.3]], **load} for load in loads]
    return wall(
        2, 0.3, {"reinforcement": mesh_of(0.02, 0.02)}, supports=[{"line": BASE, **support}], loads=tables
    )


@pytest.mark.parametrize("hold", [{"fix": ["x", "y"]}, {"fix": ["normal"]}, {"friction": 0.5}])
@pytest.mark.parametrize(
    ("limit", "force", "exact"),
    [
        ({"pressure": 1.5}, -100, 1500 * 0.2 * 2 / 100),
        ({"compression": 250}, -100, 2.5),
        ({"tension": 80}, 100, 0.8),
    ],
)
def test_a_support_gives_way_at_its_limit(hold, limit, force, exact):
    assert_encloses(on_coarse_mesh(pressed(hold | limit, {"force": [0, force]}), 16), exact, 1e-4)


def test_a_hold_down_clamps_a_bed_and_adds_to_its_friction():
    model = pressed(
        {"friction": 0.5, "tension": 80}, {"force": [100, 0]}, {"force": [0, -200], "scaled": False}
    )
    assert_encloses(on_coarse_mesh(model), 0.5 * (200 + 80) / 100, 1e-3)


def test_a_wall_overturns_when_its_hold_down_and_its_pile_give_way():
    # Both act at the middle of their feet, 1.6 apart, and the load acts 1 above them.
    model = on_feet({"fix": ["y"], "tension": 50}, {"fix": ["x", "y"], "compression": 50})
    assert_encloses(lalimit.solve(model), 50 * 1.6 / 100)


def test_a_platen_of_limited_strength_anchors_a_bar_and_holds_the_wall_down():
    platens = [
        {"name": "hold-down", "line": [[0, 0], [0.4, 0]], "friction": 0, "limits": {"y": [-70, 500]}},
        {"name": "pin", "line": [[1.6, 0], [2, 0]], "fix": ["x", "y"]},
    ]
    model = on_feet(
        {}, {}, supports=[], platens=platens, bars=[{"line": [[0.2, 0], [0.2, 1]], "tension": 200}]
    )
    assert_encloses(on_coarse_mesh(model), 70 * 1.6 / 100, 1e-3)


def test_a_platen_turns_at_its_limiting_moment():
    platen = {"name": "footing", "line": BASE, "fix": ["x", "y", "rz"], "limits": {"rz": [-10, 150]}}
    assert_encloses(on_coarse_mesh(on_feet({}, {}, supports=[], platens=[platen])), 1.5, 1e-3)
