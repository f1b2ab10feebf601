"""Input past a limit is refused by a process that has little memory and little time."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from walls import MESH_41, TOML, Sheet, box, panel, read, wall

import lalimit

GIGABYTES, CPU_SECONDS = 2, 60
CAPPED = f"""
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({GIGABYTES} * 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, ({CPU_SECONDS},) * 2)
import lalimit
for path in sys.argv[1:]:
    try:
        lalimit.load(path)
        print(json.dumps("accepted"))
    except lalimit.ModelError as error:
        print(json.dumps(str(error)))
"""


def model_of(*panels, **tables):
    return json.dumps(wall(*panels, **tables).to_dict())


def mesh_model(folder, name, text):
    (folder / name).write_text(text)
    return model_of(panel(file=name))


def blocks_model(folder, name, inserts):
    """Each block of `inserts` inserts the named one ten times."""
    (folder / name).mkdir()
    sheet = Sheet(folder / name)
    for block, inner in inserts.items():
        own = sheet.document.blocks.new(block)
        own.add_line((0, 0), (1, 0))
        for step in range(10):
            own.add_blockref(inner, (0, step))
    sheet.document.blocks.new("end")
    sheet.space.add_blockref("0", (0, 0))
    return model_of(sheet.panel())


def excesses(folder):
    angles = np.linspace(0, 2 * np.pi, 6000, endpoint=False)
    star = (np.column_stack([np.cos(angles), np.sin(angles)]) * np.resize([9, 0.1], 6000)[:, None]).tolist()
    grid = [box(i, 0, i + 0.5, 300) for i in range(240)] + [box(0, i, 300, i + 0.5) for i in range(240)]
    chain = "\n".join(f'p{i} = "p{i + 1}"' for i in range(1000))
    (folder / "huge.msh").touch()
    with (folder / "huge.msh").open("r+b") as file:
        file.truncate(101 * 2**20)
    return [
        (TOML + "#" * 11 * 2**20, "limit of 10 MB"),
        (model_of(panel(file="huge.msh")), "limit of 100 MB"),
        ("a = " + "[" * 10**5, "deeper than the limit"),
        ('{"a": ' * 10**5, "deeper than the limit"),
        (TOML + "[truss]\na" + ".a" * 10**5 + " = 1", "deeper than the limit"),
        (TOML.replace("fc = 30", "fc = " + "9" * 10**5), "not valid TOML"),
        (TOML.replace("fc = 30", 'fc = "' + "(" * 10**5 + '"'), "longer than 500"),
        (TOML.replace("fc = 30", 'fc = "9**9**9**9"'), "has no value"),
        (TOML.replace("width = 6", f"width = 6\n{chain}\np1000 = 1"), "nests parameters"),
        (TOML + "".join(f"key{i} = 1\n" for i in range(20_000)), "more faults"),
        (
            model_of(panel(box(0, 0, 6, 3), openings=[{"circle": [3, 1, 1], "segments": 4096}] * 1000)),
            "50,000 vertices",
        ),
        (model_of(panel(star)), "pairs of edges"),
        (model_of(panel(box(0, 0, 400, 400), openings=grid)), "where edges cross"),
        (mesh_model(folder, "tag.msh", MESH_41.replace("40", "2000000000")), "number of a node"),
        (mesh_model(folder, "nodes.msh", MESH_41.replace("2 1 0 4", "2 1 0 4000000000")), "damaged"),
        (mesh_model(folder, "block.msh", MESH_41.replace("2 1 2 2", "2 1 2 4000000000")), "damaged"),
        (
            blocks_model(folder, "tree", {str(i): str(i + 1) for i in range(12)} | {"12": "end"}),
            "50,000 lines",
        ),
        (blocks_model(folder, "circle", {"0": "1", "1": "0"}), "blocks inside each other"),
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are those of Linux")
def test_input_past_a_limit_is_refused_under_a_cap_on_memory_and_time(tmp_path):
    cases = excesses(tmp_path)
    paths = [tmp_path / f"{index}.toml" for index in range(len(cases))]
    for path, (text, _) in zip(paths, cases, strict=True):
        path.write_text(text, "utf-8")
    environment = {"PYTHONPATH": str(Path(lalimit.__file__).parents[1]), "OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, *paths], capture_output=True, env=environment, text=True
    )
    assert run.returncode == 0, run.stderr
    for answer, (_, expected) in zip(map(json.loads, run.stdout.splitlines()), cases, strict=True):
        assert expected in answer
        assert len(answer) < 20_000


def test_a_wall_with_four_hundred_openings_is_far_inside_the_limits():
    openings = [box(3 * i + 1, 3 * j + 1, 3 * i + 2, 3 * j + 2) for i in range(20) for j in range(20)]
    assert read(panel(box(0, 0, 60, 60), openings=openings)).area == 3200
