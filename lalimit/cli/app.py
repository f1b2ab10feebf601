"""The program: its commands, and how bad input ends."""

import io
import json
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from lalimit.cli import commands
from lalimit.model.errors import ModelError
from lalimit.version import __version__

# Help lists these first, in the order of a user's day.
FIRST = ("solve", "check")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lalimit {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Proven bounds on the collapse load of reinforced concrete walls."""


def application() -> typer.Typer:
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_options)
    found = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in dict.fromkeys([*FIRST, *found]):
        app.command(name)(import_module(f"{commands.__name__}.{name}").command)
    return app


def main(arguments: list[str] | None = None) -> NoReturn:
    # The matrices are small, and idle BLAS threads would spin on the core that the other bound needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        code = application()(arguments or ["--help"], prog_name="lalimit", standalone_mode=False)
    except ModelError as error:
        _invalid(str(error), arguments)
    except typer.TyperException as error:
        _invalid(f"{error.format_message()} See `lalimit --help`.", arguments)
    sys.exit(code or 0)


def _invalid(message: str, arguments: list[str]) -> NoReturn:
    if "--json" in arguments:
        empty = dict.fromkeys(("lower", "upper", "gap", "seconds", "area"))
        print(json.dumps({"status": "invalid", "valid": False, "message": message, **empty, "warnings": []}))
    print(message, file=sys.stderr)
    sys.exit(2)
