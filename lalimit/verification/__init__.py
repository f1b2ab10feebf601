"""The solver against the closed forms."""
