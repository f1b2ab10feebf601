"""The arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lalimit.model.errors import bad

if TYPE_CHECKING:
    from lalimit.model.schema import Model

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file, TOML or JSON.")]
Gap = Annotated[float, typer.Option(help="Stop when (upper - lower) / upper is at most this.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Return the best proven bounds after this time.")
]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Give a parameter another value.")
]
Solver = Annotated[str | None, typer.Option(metavar="NAME", help="interior (the default), clarabel or cvxpy:NAME.")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Use at most so many cores.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]


def read_model(path: Path, settings: list[str] | None) -> "Model":
    from lalimit.model.reader import load

    parameters = {}
    for setting in settings or ():
        name, equals, value = setting.partition("=")
        if not equals:
            raise bad("--set", setting, "must be NAME=VALUE, such as width=6.")
        parameters[name.strip()] = value
    return load(path, **parameters)
