"""`lalimit.interaction`: the failure envelope of two load cases, with the folder that it writes."""

import json
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from lalimit.analysis.options import Options
from lalimit.model.errors import bad
from lalimit.model.imports import self_contained
from lalimit.model.schema import Model
from lalimit.report.storage import refuse_foreign, replace_files
from lalimit.study.columns import Cell, Table
from lalimit.study.engines import Setup
from lalimit.study.envelope import Envelope, envelope
from lalimit.study.rays import Loading
from lalimit.study.tables import write_csv

FORMAT = 1
FILES = [f"envelope.{kind}" for kind in ("json", "csv", "png", "svg")]


def interaction(
    model: Model,
    x: str,
    y: str,
    gap: float = 0.02,
    *,
    positive: Iterable[str] = (),
    time_limit: float | None = None,
    solver: str | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], object] | None = None,
) -> Envelope:
    """Bracket the pairs of factors on the load cases `x` and `y` that the model carries.

    All other loads stay as given. The result has the polygons `inner`, proven safe, and `outer`, beyond which
    it falls, at most `gap` apart. Cases named in `positive` are never reversed. `time_limit` is for each of
    the analyses, which run as those of `study` do. `out` is a folder for the corners and the diagram.
    """
    if not isinstance(model, Model):
        raise bad("model", model, "must be a Model, as `lalimit.load` gives.")
    setup = Setup(Options(gap, time_limit, solver), workers, scheduler)
    loading = Loading(self_contained(model), (x, y))
    if out is not None:
        refuse_foreign(Path(out), FILES)
    one_way = [positive] if isinstance(positive, str) else positive
    found = envelope(loading, one_way, setup, progress or (lambda _: None))
    if out is not None:
        replace_files(Path(out), lambda draft: _write(draft, found, model.title))
    return found


def _write(folder: Path, found: Envelope, title: str) -> None:
    from lalimit.report.drawing.paper import encode
    from lalimit.report.envelope_plots import plot_envelope

    content = json.dumps({"format": FORMAT} | found.to_dict(), indent=1)
    (folder / "envelope.json").write_text(content + "\n", encoding="utf-8")
    corners: list[list[Cell]] = [
        [name, *corner] for name in ("inner", "outer") for corner in getattr(found, name).tolist()
    ]
    columns: dict[str, type] = {"polygon": str} | {f"factor on {case}": float for case in found.cases}
    write_csv(folder / "envelope.csv", Table(columns, lambda: iter(corners)))
    figure = plot_envelope(found, title)
    for kind in ("png", "svg"):
        (folder / f"envelope.{kind}").write_bytes(encode(figure, kind))
