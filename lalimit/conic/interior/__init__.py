"""An interior-point method for many small independent cones and one sparse equality, compiled by numba."""
