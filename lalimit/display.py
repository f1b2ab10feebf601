"""What lets models and results show themselves in Jupyter."""


class Displayed:
    """A base for classes that a notebook shows."""
