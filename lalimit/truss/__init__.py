"""Hand truss models: whether one is admissible, what it carries, and how to draw one."""
