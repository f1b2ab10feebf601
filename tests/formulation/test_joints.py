import math

import pytest
from hand_models import assert_encloses, element_loads, mesh_of, on_coarse_mesh, sheared_joint, wall

import lalimit


@pytest.mark.parametrize(("ratio", "pressure"), [(0.002, 0), (0.002, 1.5), (0, 0)])
def test_a_joint_slides_at_cohesion_plus_friction_on_the_clamping_stress(ratio, pressure):
    result = on_coarse_mesh(sheared_joint(ratio, pressure))
    assert_encloses(result, 0.4 + 0.7 * (ratio * 500 + pressure), 1e-4)


def test_the_panels_own_steel_crosses_a_joint_by_default():
    joint = {"line": [[0.5, 0], [0.5, 1]], "friction": 0.5, "cohesion": 0.2}
    model = wall(1, 1, {"reinforcement": mesh_of(0.004, 0.01)}, joints=[joint], loads=element_loads(xy=1))
    assert_encloses(on_coarse_mesh(model), 0.2 + 0.5 * 2.0, 1e-4)


def test_inclined_steel_both_clamps_a_joint_and_pulls_along_it():
    # Per area of joint the steel pulls with ρ fy sin α, of which cos α acts along it and sin α clamps.
    model = sheared_joint(reinforcement=[{"angle": 60, "ratio": 0.002, "fy": 500}])
    sine = math.sin(math.radians(60))
    assert_encloses(on_coarse_mesh(model), 0.4 + sine * (0.5 + 0.7 * sine), 1e-4)


def test_a_joint_has_no_tensile_strength_whatever_the_concrete_and_the_cohesion():
    joint = {"line": [[0, 0.5], [1, 0.5]], "friction": 0.7, "cohesion": 2}
    material = {"ft": 2, "reinforcement": mesh_of(0.002, 0.002)}
    assert_encloses(on_coarse_mesh(wall(1, 1, material, joints=[joint], loads=element_loads(y=1))), 1.0, 1e-4)


def test_bars_clamp_a_joint_at_the_base():
    model = wall(
        2,
        0.2,
        {"reinforcement": mesh_of(0.01, 0.01)},
        bars=[{"line": [[x, 0], [x, 0.2]], "tension": 50} for x in (0.5, 1.5)],
        joints=[{"line": [[0, 0], [2, 0]], "friction": 0.6, "reinforcement": []}],
        supports=[{"line": [[0, 0], [2, 0]], "fix": ["x", "y"]}],
        loads=[{"line": [[0, 0.2], [2, 0.2]], "force": [100, 0]}],
    )
    assert_encloses(on_coarse_mesh(model), 0.6)


def test_a_joint_in_space_carries_what_it_does_in_the_plane():
    def lifted(vector):
        return [0.6 * vector[0], 0.8 * vector[0], vector[1]]

    tables = sheared_joint().to_dict()
    tables["panels"][0]["outline"] = [lifted(p) for p in ((0, 0), (1, 0), (1, 1), (0, 1))]
    for table in (*tables["loads"], *tables["joints"]):
        table["line"] = [lifted(p) for p in table["line"]]
    for load in tables["loads"]:
        load["per_length"] = lifted(load["per_length"])
    assert_encloses(on_coarse_mesh(lalimit.Model.from_dict(tables)), 1.1, 1e-4)
