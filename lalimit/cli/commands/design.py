from pathlib import Path
from typing import Annotated

import typer

from lalimit.cli import output
from lalimit.cli.arguments import AsJson, ModelFile, RunGeo, Settings, Solver, Threads, read_model
from lalimit.model.errors import bad


def command(
    path: ModelFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write designed.toml and its proof.")
    ] = None,
    gap: Annotated[
        float, typer.Option(help="Stop when a round saves less than this share of the mass.")
    ] = 0.01,
    round_up: Annotated[bool, typer.Option("--round-up", help="Choose real diameters and spacings.")] = False,
    pointwise: Annotated[bool, typer.Option("--map", help="Draw the steel needed point by point.")] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Prove the lightest design found by this time.")
    ] = None,
    settings: Settings = None,
    solver: Solver = None,
    threads: Threads = None,
    run_geo: RunGeo = False,
    as_json: AsJson = False,
) -> int:
    """Find the least steel for the layers and bars with `design = true`."""
    from lalimit.design.run import design
    from lalimit.report.designs import save_design
    from lalimit.report.storage import refuse_foreign

    model = read_model(path, settings, run_geo)
    if out is not None:
        refuse_foreign(out, ["result.json", "model.json", "design.json", "designed.toml"])
    elif pointwise:
        raise bad("--map", None, "draws into the result folder. Give --out DIR.")
    found = design(
        model,
        gap,
        round_up=round_up,
        pointwise=pointwise,
        time_limit=time_limit,
        solver=solver,
        threads=threads,
        progress=lambda mass: output.note(f"{mass:.5g} kg of marked steel"),
    )
    output.warn(found.warnings)
    if not as_json:
        print(f"{found.status}: {found.message}")
        for key, keys in found.steel.items():
            stated = (
                f"{name} = {value if isinstance(value, str) else f'{value:.4g}'}"
                for name, value in keys.items()
            )
            print(f"  {key}: {', '.join(stated)} kg")
    if out is not None:
        save_design(found, out)
        output.note(f"The results are in {out}.")
    if as_json:
        output.print_json(found.to_dict())
    return 1 if found.steel_mass is None else 0
