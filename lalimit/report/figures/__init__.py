"""One module for each kind of figure. Each makes a `Plate`, which `drawing.sheet` lays out."""
