"""Meshes and drawings, read into plain points. A format is a `Source`, registered in `formats.py`."""
