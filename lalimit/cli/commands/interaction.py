from pathlib import Path
from typing import Annotated

import typer

from lalimit.cli import output
from lalimit.cli.arguments import AsJson, ModelFile, RunGeo, Settings, Solver, read_model
from lalimit.cli.pools import Scheduler, TimeLimitEach, Workers
from lalimit.digits import bound_text


def command(
    path: ModelFile,
    x: Annotated[str, typer.Argument(metavar="CASE_X", help="The load case along the diagram.")],
    y: Annotated[str, typer.Argument(metavar="CASE_Y", help="The load case up the diagram.")],
    gap: Annotated[float, typer.Option(help="Stop when the polygons are at most so far apart.")] = 0.02,
    positive: Annotated[
        list[str] | None, typer.Option(metavar="CASE", help="This case is never reversed.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the corners and the diagram.")
    ] = None,
    settings: Settings = None,
    time_limit: TimeLimitEach = None,
    solver: Solver = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    run_geo: RunGeo = False,
    as_json: AsJson = False,
) -> int:
    """Bracket the failure envelope of two load cases.

    All other loads stay as given. Ctrl-C returns the polygons proven so far.
    """
    from lalimit.report.envelopes import interaction

    found = interaction(
        read_model(path, settings, run_geo),
        x,
        y,
        gap,
        positive=positive or (),
        time_limit=time_limit,
        solver=solver,
        out=out,
        workers=workers,
        scheduler=scheduler,
        progress=output.note,
    )
    output.warn(found.warnings)
    if out is not None:
        output.note(f"The results are in {out}.")
    if as_json:
        output.print_json(found.to_dict())
    else:
        print(f"{found.status}: {found.message}")
        for case, factors in zip(found.cases, found.inner.T if found.gap is not None else (), strict=False):
            least, most = bound_text(factors.min(), up=True), bound_text(factors.max(), up=False)
            print(f"{case}: the inner polygon spans the factors from {least} to {most}")
    return 0 if found.status in ("solved", "gap_open") else 1
