"""The solver-neutral conic program and its back ends. Nothing here knows of concrete."""
