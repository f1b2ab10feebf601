"""Seeded random walls: 1 to 8 openings, some round, with slender piers, and light or heavy steel.

    python benchmarks/random_walls.py [--count 200] [--gap 0.01] [--time-limit 30] [--workers 1]

With several workers each wall gets one thread.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import lalimit


def random_wall(seed):
    random = np.random.default_rng(seed)
    columns, storeys = (int(count) for count in random.integers(1, [5, 4]))
    bay, storey = random.uniform(2, 4), random.uniform(2.6, 3.6)
    width, height = columns * bay, storeys * storey
    cells = random.permutation(columns * storeys)[: random.integers(1, 9)]
    openings = [_opening(random, *divmod(int(cell), columns), bay, storey) for cell in cells]
    ratios = np.exp(random.uniform(np.log(0.001), np.log(0.015)) + random.uniform(-0.4, 0.4, 2))
    concrete = {
        "fc": random.uniform(20, 50),
        "nu": random.uniform(0.45, 0.7),
        "unit_weight": 25 * int(random.integers(2)),
        "reinforcement": [{"angle": 90 * i, "ratio": ratio, "fy": 435} for i, ratio in enumerate(ratios)],
    }
    top = [[0, height], [width, height]]
    loads = [{"line": top, "force": [500, -500 * int(random.random() < 0.3)]}]
    if random.random() < 0.5:
        loads.append({"line": top, "per_length": [0, -random.uniform(5, 30)], "scaled": False})
    bars = [{"line": [[x, 0], [x, height]], "tension": 400} for x in (0.1, width - 0.1)]
    panel = {"material": "concrete", "thickness": random.uniform(0.16, 0.3), "openings": openings}
    return lalimit.Model.from_dict(
        {
            "title": f"Random wall {seed}",
            "materials": {"concrete": concrete},
            "panels": [panel | {"outline": {"rectangle": [0, 0, width, height]}}],
            "bars": bars if random.random() < 0.3 else [],
            "supports": [{"line": [[0, 0], [width, 0]], "fix": ["x", "y"]}],
            "loads": loads,
        }
    )


def _opening(random, row, column, bay, storey):
    """A door, a window or a round hole in one bay of one storey. Piers may be 0.2 m wide."""
    x, y, kind = column * bay, row * storey, random.random()
    if kind < 0.2:
        radius = random.uniform(0.15, 0.35) * min(bay, storey)
        return {
            "circle": [x + random.uniform(0.45, 0.55) * bay, y + random.uniform(0.45, 0.55) * storey, radius]
        }
    left, right = 0.2 + random.uniform(0, 0.55, 2) ** 2 * bay
    sill = 0 if kind < 0.5 else random.uniform(0.5, 1.1)
    return {"rectangle": [x + left, y + sill, x + bay - right, y + storey - random.uniform(0.4, 0.9)]}


def attempt(seed, options):
    threads = 1 if options.workers > 1 else None
    result = lalimit.solve(random_wall(seed), options.gap, time_limit=options.time_limit, threads=threads)
    print(
        f"{seed:4} {result.status:16} {result.seconds:5.1f} s  {result.lower} to {result.upper}", flush=True
    )
    return result.status, result.seconds, result.gap


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--gap", type=float, default=0.01)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool:
        statuses, seconds, gaps = zip(
            *pool.map(partial(attempt, options=options), range(options.count)), strict=True
        )
    print({status: statuses.count(status) for status in sorted(set(statuses))})
    gaps = [gap for gap in gaps if gap is not None]
    print(f"crossed bounds: {sum(gap < 0 for gap in gaps)}; widest gap {100 * max(gaps):.2f} %")
    print("seconds: median {:.1f}, 95 % {:.1f}, most {:.1f}".format(*np.percentile(seconds, [50, 95, 100])))


if __name__ == "__main__":
    main()
