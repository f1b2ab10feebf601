"""The parts of `laboratory.py`."""
