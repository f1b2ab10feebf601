"""How the time to read and to mesh a model grows with its size.

    python benchmarks/reading.py [--openings 40]

Each wall is read with so many openings and with ten times as many. A ratio of 10 is linear.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import ezdxf
import meshio
import numpy as np

import lalimit

BAYS = 4
# Each bay of 3 m by 3 m has a window of 1 m by 1 m in its middle, and a mesh has so many cells per metre.
CELLS = 6


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def rings(storeys):
    windows = [box(3 * i + 1, 3 * j + 1, 3 * i + 2, 3 * j + 2) for i in range(BAYS) for j in range(storeys)]
    return [box(0, 0, 3 * BAYS, 3 * storeys), *windows]


def typed(folder, storeys):
    outline, *openings = rings(storeys)
    return {"outline": outline, "openings": openings}


def drawn(folder, storeys):
    document = ezdxf.new(units=6)
    for ring in rings(storeys):
        for start, end in zip(ring, ring[1:] + ring[:1], strict=True):
            document.modelspace().add_line(start, end)
    document.saveas(folder / "wall.dxf")
    return {"file": "wall.dxf"}


def meshed(folder, storeys):
    x, y = np.mgrid[: 3 * BAYS * CELLS + 1, : 3 * storeys * CELLS + 1]
    number = np.arange(x.size).reshape(x.shape)
    quads = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], axis=-1)
    solid = ((x // CELLS % 3 != 1) | (y // CELLS % 3 != 1))[:-1, :-1]
    points = np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()]) / CELLS
    meshio.gmsh.write(folder / "wall.msh", meshio.Mesh(points, [("quad", quads[solid])]), "4.1")
    return {"file": "wall.msh"}


def seconds(form, storeys):
    """Of one core, to read the wall and to make its first mesh."""
    levels = [[[0, 3 * j], [3 * BAYS, 3 * j]] for j in range(storeys + 1)]
    with tempfile.TemporaryDirectory() as name:
        model = {
            "materials": {"concrete": {"fc": 30, "nu": 0.5}},
            "panels": [{"material": "concrete", "thickness": 0.2, **form(Path(name), storeys)}],
            "supports": [{"line": levels[0], "fix": ["x", "y"]}],
            "loads": [{"line": line, "force": [100, 0]} for line in levels[1:]],
        }
        (path := Path(name) / "wall.json").write_text(json.dumps(model))
        start = time.process_time()
        wall = lalimit.load(path)
        read = time.process_time()
        lalimit.make_mesh(wall, 32 * BAYS * storeys)
        return np.array([read - start, time.process_time() - read])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--openings", type=int, default=40)
    storeys = max(1, parser.parse_args().openings // BAYS)
    print(f"| {BAYS * storeys} to {10 * BAYS * storeys} openings | Reading | Meshing |\n|---|---|---|")
    for form in (typed, drawn, meshed):
        seconds(form, 1)  # The first run imports the libraries.
        reading, meshing = seconds(form, 10 * storeys) / seconds(form, storeys)
        print(f"| {form.__name__} | {reading:.1f} | {meshing:.1f} |")


if __name__ == "__main__":
    main()
