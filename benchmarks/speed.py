"""Whole-process time and peak memory to a gap, on the models in meshes/, side by side.

    python benchmarks/speed.py [--gap 0.01] [--only NAME ...] [--against baseline naive] [--plot FILE]

default    lalimit as it is
baseline   the last commit with the first search and only Clarabel, installed apart
naive      benchmarks/naive.py

benchmarks/scaling.py has time and memory against the number of triangles.
"""

import argparse
import compileall
import csv
import json
import re
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from processes import measure

ROOT = Path(__file__).resolve().parent.parent
BASELINE = "7a321675f327b4008d28fd18a322a3b713923370"
PROGRESS = re.compile(r"([\d.]+) s .* gap ([\d.]+) %")


def install_baseline(folder):
    source, target = Path(folder) / "source", Path(folder) / "baseline"
    subprocess.run(["git", "clone", "-q", ROOT, source], check=True)
    subprocess.run(["git", "-C", source, "checkout", "-q", BASELINE], check=True)
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, source], check=True
    )
    return target


def attempt(who, name, options, home):
    """One contender on one model. `reached` is false if the cut-off came first."""
    path = ROOT / "meshes" / f"{name}.toml"
    if who == "naive":
        command = [sys.executable, ROOT / "benchmarks" / "naive.py", path, options.gap, options.cutoff]
    else:
        command = [sys.executable, "-m", "lalimit", "solve", path, "--gap", options.gap, "--json"]
        command += ["--time-limit", options.cutoff]
    run = measure(command, options.cutoff + 10 * (who != "naive"), PYTHONPATH=str(home))
    answers = [json.loads(line) for line in run.output.splitlines()] or [{"status": "killed", "gap": None}]
    curve = [(float(seconds), float(gap) / 100) for seconds, gap in PROGRESS.findall(run.errors)]
    reached = answers[-1]["status"] == "solved"
    return {
        "reached": reached,
        "seconds": run.seconds if reached else options.cutoff,
        "inside": answers[-1].get("seconds"),
        "megabytes": run.megabytes,
        "gap": answers[-1]["gap"],
        "curve": curve or [(answer["seconds"], answer["gap"]) for answer in answers if answer["gap"]],
    }


def cell(found):
    if found["reached"]:
        return f"{found['seconds']:.1f} s, {found['megabytes']:.0f} MB"
    gap = "no bracket" if found["gap"] is None else f"gap {100 * found['gap']:.1f} %"
    return f"over {found['seconds']:.0f} s ({gap}), {found['megabytes']:.0f} MB"


def summarise(title, rows, against):
    mean = statistics.geometric_mean(row["default"]["seconds"] for row in rows)
    slowest = max(row["default"]["seconds"] for row in rows)
    print(f"\n{title} ({len(rows)}): geometric mean {mean:.2f} s, slowest {slowest:.1f} s")
    for who in against:
        ratio = statistics.geometric_mean(row[who]["seconds"] for row in rows) / mean
        bound = "" if all(row[who]["reached"] for row in rows) else "more than "
        print(f"  {bound}{ratio:.1f} times as fast as {who}")


def plot(results, path):
    from matplotlib.figure import Figure

    columns = min(4, len(results))
    figure = Figure((3 * columns, 2.6 * -(-len(results) // columns)), layout="constrained")
    for index, (name, row) in enumerate(results.items(), start=1):
        axes = figure.add_subplot(-(-len(results) // columns), columns, index, xscale="log", yscale="log")
        for (who, found), style in zip(row.items(), ("o-", "s--", "^:"), strict=False):
            points = [(max(seconds, 0.1), max(100 * gap, 0.01)) for seconds, gap in found["curve"]]
            axes.plot(*zip(*points, strict=True), style, markersize=3, label=who, drawstyle="steps-post")
        axes.set(title=name, xlabel="seconds", ylabel="gap, %", xlim=(0.3, 400), ylim=(0.1, 100))
        axes.grid(alpha=0.3)
    figure.axes[0].legend()
    figure.savefig(path, dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--gap", type=float, default=0.01)
    parser.add_argument("--cutoff", type=float, default=300)
    parser.add_argument("--only", nargs="*", help="models' names, or the kinds `exact` and `bracket`")
    parser.add_argument("--against", nargs="*", default=["baseline", "naive"], choices=["baseline", "naive"])
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time of the one-threaded contenders")
    parser.add_argument("--plot", help="a file for the plots of gap against time")
    options = parser.parse_args()
    expected = csv.DictReader((ROOT / "meshes" / "expected.csv").read_text().splitlines())
    kinds = {path.stem: "other" for path in sorted(ROOT.glob("meshes/*.toml"))}
    kinds |= {row["model"]: row["kind"] for row in expected}
    names = [name for name, kind in kinds.items() if not options.only or {name, kind} & set(options.only)]

    # As after an installation and a first run, neither Python nor numba has anything left to compile.
    compileall.compile_dir(ROOT / "lalimit", quiet=1)
    attempt("default", "web-regime-1", options, ROOT)
    results = {name: {"default": attempt("default", name, options, ROOT)} for name in names}
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        homes = {who: install_baseline(folder) if who == "baseline" else ROOT for who in options.against}
        runs = {
            (name, who): pool.submit(attempt, who, name, options, homes[who])
            for who in homes
            for name in names
        }
        for (name, who), run in runs.items():
            results[name][who] = run.result()

    print(
        "| Model | "
        + " | ".join(["default", *options.against])
        + " |\n"
        + "|---" * (2 + len(options.against))
        + "|"
    )
    for name, row in results.items():
        print(f"| `{name}` | " + " | ".join(map(cell, row.values())) + " |")
    for kind, title in (("exact", "closed forms"), ("bracket", "walls and details")):
        if rows := [row for name, row in results.items() if kinds[name] == kind]:
            summarise(title, rows, options.against)
    helps = [measure([sys.executable, "-m", "lalimit", "--help"], 60, PYTHONPATH=str(ROOT)) for _ in range(5)]
    print(f"\n--help: {statistics.median(run.seconds for run in helps):.2f} s")
    if options.plot:
        plot(results, options.plot)


if __name__ == "__main__":
    main()
