"""The independent checker. It imports only `mesh` and `model`, and no solver."""
