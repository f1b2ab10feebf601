"""The least steel that carries every combination."""
