"""The loop to a gap: move nodes, split triangles, keep the best proven bounds."""
