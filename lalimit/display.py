"""What lets models and results show themselves in Jupyter."""

from importlib import import_module


class Displayed:
    """A base for classes that a notebook shows."""

    def _repr_html_(self) -> str:
        # By name and on demand: the report depends on the model, and imports matplotlib.
        return str(import_module("lalimit.report.notebook").as_html(self))
