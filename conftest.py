"""Set-up that the tests and the notebooks share."""

import os

import pytest

# Each of pytest's workers has one core, and idle BLAS threads would spin on the others.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile the solver's kernels once, before workers and notebooks would each do it."""
    from lalimit.conic.backends import backend_named

    backend_named("interior")
