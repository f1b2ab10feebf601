"""Immutable meshes and the fields on them: topology, generation and splitting."""
