import numpy as np
import pytest
from hand_models import assert_encloses, element_loads, mesh_of, on_coarse_mesh, wall
from solved_examples import changed

import lalimit
from lalimit.analysis import own_criterion

# Each of σx, σy and twice τxy lies between -1 and 1.
SIZES = np.array([1, 1, 2])
BOX = {
    "cones": [([[0, 0, 0], row], [1, 0]) for row in np.diag(SIZES)[:2]] + [([0, 0, s], 1) for s in (2, -2)],
    "excess": lambda stress: np.abs(stress * SIZES).max(axis=-1) - 1,
    "dissipation": lambda strain: np.abs(strain / SIZES).sum(axis=-1),
}


@pytest.fixture(autouse=True)
def forgotten_afterwards():
    yield
    for registry in (own_criterion.CONSTANTS, own_criterion.CONES, own_criterion.CRITERIA):
        registry.pop("box", None)


@pytest.mark.parametrize(
    ("material", "stress", "exact"),
    [
        ({"fy": 20}, {"xy": 1}, 10),
        ({"fc": 40, "nu": 0.5, "reinforcement": mesh_of(0.01, 0.01)}, {"x": 1, "xy": 0.1}, 25),
    ],
)
def test_both_bounds_follow_a_criterion_of_ones_own(material, stress, exact):
    lalimit.register_criterion("box", **BOX)
    model = changed(
        wall(1, 1, loads=element_loads(**stress)), materials={"c": {"criterion": "box"} | material}
    )
    result = on_coarse_mesh(model, 4)
    assert_encloses(result, exact, 1e-4)
    assert "the material yields" in [
        text.get_text() for text in lalimit.plot(result, "regimes").legends[0].texts
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dissipation": lambda strain: 0.99 * BOX["dissipation"](strain)}, "dissipation: is"),
        ({"excess": lambda stress: BOX["excess"](stress) - 0.01}, "excess: must be 0"),
        ({"excess": lambda stress: 0 * stress[..., 0]}, "excess: must be 0"),
        ({"excess": lambda stress: 0.0}, "one number for each row"),
        ({"cones": BOX["cones"][:3]}, "set no limit"),
        ({"cones": [([1, 2], [1])]}, "must be pairs"),
        ({"centre": (1, 0, 0)}, "not strictly inside"),
    ],
)
def test_statements_that_disagree_are_refused(change, message):
    with pytest.raises(lalimit.ModelError, match=message):
        lalimit.register_criterion("box", **BOX | change)


def test_a_built_in_criterion_cannot_be_replaced():
    with pytest.raises(lalimit.ModelError, match="built-in"):
        lalimit.register_criterion("concrete", **BOX)
