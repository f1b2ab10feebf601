import pytest
from hand_models import element_loads, mesh_of, on_coarse_mesh, sheared_joint, wall

from lalimit.analysis.cautions import with_cautions

STEEL = {"reinforcement": mesh_of(0.004, 0.004)}


def pier(height):
    supports, loads = (
        [{"line": [[0, 0], [1, 0]], "fix": ["y"]}],
        [{"line": [[0, height], [1, height]], "force": [0, -1]}],
    )
    return wall(1, height, STEEL, supports=supports, loads=loads)


def sliding_block():
    top = [[0, 0.2], [2, 0.2]]
    loads = [{"line": top, "force": [10, 0]}, {"line": top, "force": [0, -100], "scaled": False}]
    return wall(2, 0.2, STEEL, supports=[{"line": [[0, 0], [2, 0]], "friction": 0.5}], loads=loads)


def web(along, **material):
    return wall(1, 1, {"reinforcement": mesh_of(along, 0.001), **material}, loads=element_loads(xy=1))


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (
            wall(1, 1, {"reinforcement": mesh_of(0.004, 0.0005)}, loads=element_loads(x=-1)),
            "has 0.05 % of smeared steel",
        ),
        (wall(1, 1, STEEL | {"ft": 1}, loads=element_loads(x=1)), "it does 33 % of the work"),
        (web(0.016), "very flat, at cot θ = 4.0"),
        (pier(4), "from (0, 0) to (0, 4) is 20 thicknesses high"),
        (sheared_joint(), "slides on joints[0] near ("),
    ],
)
def test_each_doubt_about_plasticity_has_one_warning(model, words):
    (warning,) = with_cautions(on_coarse_mesh(model, 16)).warnings
    assert words in warning.replace("(1, ", "(0, ")


@pytest.mark.parametrize(
    "model",
    [
        wall(1, 1, STEEL | {"ft": 1}, loads=element_loads(x=-1)),
        web(0.004),
        web(0.016, cot_theta_max=2.5),
        pier(1.5),
        sliding_block(),
    ],
)
def test_a_sound_model_has_none(model):
    assert with_cautions(on_coarse_mesh(model, 16)).warnings == ()
