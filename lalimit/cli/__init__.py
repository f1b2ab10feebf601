"""Arguments, progress and exit codes. Each module of `commands` is one command."""

from lalimit.cli.app import main

__all__ = ["main"]
