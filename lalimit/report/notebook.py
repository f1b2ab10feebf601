"""Models, results and calm states as a notebook shows them."""

from lalimit.analysis.calm import State
from lalimit.analysis.result import Result
from lalimit.model.errors import ModelError
from lalimit.report.drawing.paper import inline
from lalimit.report.findings import verdict
from lalimit.report.plotting import Source, plot
from lalimit.report.templating import render


def as_html(source: Source) -> str:
    """A model that cannot be drawn shows why, so that looking at it never raises."""
    try:
        picture, fault = inline(plot(source, "compression" if isinstance(source, State) else None)), ""
    except ModelError as error:
        picture, fault = "", str(error)
    found, warnings = (verdict(source), source.warnings) if isinstance(source, Result) else (None, ())
    return render("notebook.html", verdict=found, warnings=warnings, picture=picture, fault=fault)
