"""Time and peak memory of one solve of each bound against the number of triangles.

python benchmarks/scaling.py [--triangles 1000 10000 100000] [--clarabel-up-to 4000] [--plot FILE]
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from processes import measure

ROOT = Path(__file__).resolve().parent.parent
SOLVE = """
import sys, lalimit
model = lalimit.load(sys.argv[1])
lalimit.solve_on_mesh(model, lalimit.make_mesh(model, 10), solver=sys.argv[3])
mesh = lalimit.make_mesh(model, int(sys.argv[2]))
result = lalimit.solve_on_mesh(model, mesh, solver=sys.argv[3])
print(len(mesh.triangles), result.seconds, result.lower, result.upper)
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--triangles", type=int, nargs="+", default=[1000, 3000, 10000, 30000, 100000])
    parser.add_argument("--clarabel-up-to", type=int, default=4000)
    parser.add_argument("--plot")
    options = parser.parse_args()
    rows = {"interior": [], "clarabel": []}
    print("| Solver | Triangles | Seconds | MB | Lower | Upper |\n|---|---|---|---|---|---|")
    for solver, found in rows.items():
        for wanted in options.triangles:
            if solver == "interior" or wanted <= options.clarabel_up_to:
                command = [
                    sys.executable,
                    "-c",
                    SOLVE,
                    ROOT / "meshes" / "wall-four-openings.toml",
                    wanted,
                    solver,
                ]
                run = measure(command, 3600, PYTHONPATH=str(ROOT))
                count, seconds, lower, upper = run.output.split()
                found.append((int(count), float(seconds), run.megabytes))
                bounds = f"{lower:.6} | {upper:.6}"
                print(
                    f"| {solver} | {count} | {float(seconds):.1f} | {run.megabytes:.0f} | {bounds} |",
                    flush=True,
                )
    counts, seconds, _ = np.log(rows["interior"]).T
    print(f"\nTime grows as n^{np.polyfit(counts, seconds, 1)[0]:.2f}")
    if options.plot:
        from matplotlib.figure import Figure

        figure = Figure((8, 3), layout="constrained")
        for column, (axes, label) in enumerate(
            zip(figure.subplots(1, 2), ("seconds", "peak MB"), strict=True), 1
        ):
            for (solver, found), style in zip(rows.items(), ("o-", "s--"), strict=True):
                axes.loglog([row[0] for row in found], [row[column] for row in found], style, label=solver)
            axes.set(xlabel="triangles", ylabel=label)
            axes.grid(alpha=0.3)
        figure.axes[0].legend()
        figure.savefig(options.plot, dpi=90)


if __name__ == "__main__":
    main()
