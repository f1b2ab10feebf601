"""What must hold for any wall, on seeded random ones."""

import numpy as np
import pytest

import lalimit

GAP = 0.05
SEEDS = range(4)


def wall(seed, turn=0.0, mirror=1, shift=(0, 0), length=1.0, force=1.0, steel=1.0, units=None, lift=False):
    """A wall with a window, a bar and a fixed load, in another place or in other units."""
    random = np.random.default_rng(seed)
    width, height = random.uniform(2, 5, 2)
    (x0, y0), (x1, y1) = random.uniform(0.15, 0.4, 2), random.uniform(0.55, 0.85, 2)
    cosine, sine = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    matrix = np.array([[cosine, -sine], [sine, cosine]]) @ np.diag([mirror, 1])
    if lift:
        matrix = np.linalg.qr(np.random.default_rng(99).normal(size=(3, 2)))[0]

    def line(*shares):
        return ((np.array(shares) * [width, height] @ matrix.T + shift) * length).tolist()

    ratios = random.uniform(0.001, 0.01, 2) * steel
    layers = [{"angle": turn + 90 * i, "ratio": ratio, "fy": 435} for i, ratio in enumerate(ratios)]
    outline, window = line((0, 0), (1, 0), (1, 1), (0, 1)), line((x0, y0), (x1, y0), (x1, y1), (x0, y1))
    head = line((0, 1), (1, 1))
    return lalimit.Model.from_dict(
        {
            "units": units or {},
            "materials": {"c": {"fc": random.uniform(20, 40), "nu": 0.6, "reinforcement": layers}},
            "panels": [
                {"material": "c", "thickness": 0.2 * length, "outline": outline, "openings": [window]}
            ],
            "bars": [{"line": line((0.05, 0), (0.05, 1)), "tension": 200 * force * steel}],
            "supports": [{"line": line((0, 0), (1, 0)), "fix": ["x", "y", "z"][: len(matrix)]}],
            "loads": [
                {"line": head, "force": (matrix @ [300, 0] * force).tolist()},
                {"line": head, "force": (matrix @ [0, -200] * force).tolist(), "scaled": False},
            ],
        }
    )


CHANGES = {
    "turned": {"turn": 37.0},
    "mirrored": {"mirror": -1},
    "shifted": {"shift": (2.6e6, 1.2e6)},
    "in other units": {"length": 1e3, "force": 1e3, "units": {"length": "mm", "force": "N"}},
    "askew in space": {"lift": True, "shift": (0, 0, 0)},
}


@pytest.mark.parametrize("seed", SEEDS)
def test_brackets_overlap_whatever_the_frame_and_more_steel_never_weakens(seed):
    first = lalimit.solve(wall(seed), GAP, threads=1)
    assert 0 < first.lower <= first.upper
    for name, change in CHANGES.items():
        other = lalimit.solve(wall(seed, **change), GAP, threads=1)
        assert other.status == "solved", name
        assert max(first.lower, other.lower) <= min(first.upper, other.upper), name
    assert lalimit.solve(wall(seed, steel=1.02), GAP, threads=1).upper >= first.lower
