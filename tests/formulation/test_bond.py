import math

import pytest
from hand_models import assert_encloses, bent_tie, mesh_of, on_coarse_mesh, pulled, wall

import lalimit

LINE = [[1.2, 0.5], [2, 0.5]]
ONE_16 = {"diameter": "16 mm", "fy": 500}
YIELD_16 = 500e3 * math.pi * 0.008**2


@pytest.mark.parametrize(("tension", "exact"), [(500, 0.8 * 150 / 100), (90, 0.9)])
def test_a_bar_pulls_out_at_bond_times_length_unless_it_yields_first(tension, exact):
    assert_encloses(on_coarse_mesh(pulled({"line": LINE, "tension": tension, "bond": 150})), exact, 1e-3)


@pytest.mark.parametrize("backward", [False, True])
def test_a_hook_takes_three_tenths_of_the_yield_force(backward):
    bar = (
        {"line": LINE[::-1], "ends": ["straight", "hook"]}
        if backward
        else {"line": LINE, "ends": ["hook", "straight"]}
    )
    result = on_coarse_mesh(pulled(bar | ONE_16 | {"bond": 50}))
    assert_encloses(result, (0.8 * 50 + 0.3 * YIELD_16) / 100, 1e-3)


def test_an_anchor_plate_lets_a_bar_without_bond_yield():
    bar = {"line": LINE, "tension": 150, "bond": 0, "ends": [{"plate": 0.2}, "straight"]}
    assert_encloses(on_coarse_mesh(pulled(bar)), 1.5, 1e-3)


def test_an_anchor_plate_holds_no_other_bar():
    plated = {"line": [[1.2, 0.55], [1.6, 0.55]], "tension": 150, "ends": [{"plate": 0.3}, "straight"]}
    assert_encloses(on_coarse_mesh(pulled({"line": LINE, "tension": 500, "bond": 50}, plated)), 0.4, 1e-3)


@pytest.mark.parametrize(("reach", "exact"), [(1.3, 0.3 * 200 / 100), (1.0, 1.5)])
def test_a_lap_carries_bond_times_its_length_and_a_butt_splice_all(reach, exact):
    bars = [{"line": [[a, 0.5], [b, 0.5]], "tension": 150, "bond": 200} for a, b in ((0, reach), (1, 2))]
    assert_encloses(on_coarse_mesh(pulled(*bars, steel=0)), exact, 1e-3)


def test_a_bend_passes_the_whole_force_round_the_corner():
    assert_encloses(on_coarse_mesh(bent_tie(0.2, 120, reinforcement=mesh_of(0.01, 0.01))), 1.2, 1e-3)


def test_the_concrete_inside_a_tight_bend_crushes_at_radius_times_thickness_times_strength():
    assert_encloses(lalimit.solve(bent_tie(0.1, 2000)), 0.1 * 0.2 * 20e3 / 100)


def test_a_closed_hoop_is_bent_all_round_and_needs_no_bond():
    # Both of its legs cross the crack, and its bends bear on the concrete at either end.
    hoop = {"line": [[0.1, 0.1], [1.9, 0.1], [1.9, 0.9], [0.1, 0.9], [0.1, 0.1]], "radius": 0.4, "bond": 0}
    model = wall(
        2,
        1,
        {"reinforcement": mesh_of(0.01, 0.01)},
        bars=[hoop | {"tension": 60}],
        joints=[{"line": [[1, 0], [1, 1]], "friction": 0.5, "reinforcement": []}],
        loads=[{"line": [[x, 0], [x, 1]], "force": [100 * (x - 1), 0]} for x in (0, 2)],
    )
    assert_encloses(on_coarse_mesh(model), 1.2, 1e-3)
