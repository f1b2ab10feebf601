"""The arguments of the commands that run many analyses."""

from typing import Annotated

import typer

Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Solve so many at once. By default, one on each core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Solve on the dask cluster with this scheduler.")
]
TimeLimitEach = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="For each analysis: take its best bounds by then.")
]
