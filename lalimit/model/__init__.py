"""Immutable validated input: units, readers and the geometry of the concrete."""
