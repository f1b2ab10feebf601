"""What a researcher would write: linear stresses, uniform refinement, cvxpy and Clarabel.

    python benchmarks/naive.py MODEL GAP CUTOFF

It prints one line of JSON for each mesh. It borrows lalimit's assembly, so only the method differs.
"""

import json
import sys
import time

import lalimit


def main(path, gap, cutoff):
    started, model = time.perf_counter(), lalimit.load(path)
    for splits in range(7):
        before = time.perf_counter()
        mesh = lalimit.make_mesh(model, 100, splits=splits)
        result = lalimit.solve_on_mesh(model, mesh, gap, solver="cvxpy:CLARABEL", degree=1)
        now = time.perf_counter()
        print(json.dumps({"status": result.status, "gap": result.gap, "seconds": now - started}), flush=True)
        # The next mesh has four times the triangles, and takes at least four times as long.
        if result.status == "solved" or now - started + 4 * (now - before) > cutoff:
            return


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]))
