"""Limits, Ctrl-C and repeatability."""

import signal

import numpy as np
import pytest
from examples import example

import lalimit
from lalimit.analysis import bracket


def test_a_limit_that_is_over_at_once_proves_nothing():
    result = lalimit.solve(example("corbel"), time_limit=1e-9)
    assert (result.status, result.lower) == ("unproven", None)
    assert result.message == "No lower bound was proven before the time limit."


def test_a_limit_that_is_over_at_once_proves_nothing_on_one_mesh():
    model = example("corbel")
    result = lalimit.solve_on_mesh(model, lalimit.make_mesh(model, 50), time_limit=1e-9)
    assert (result.status, result.lower) == ("unproven", None)
    assert result.message == "No lower bound was proven before the time limit or Ctrl-C."


def test_a_slow_lower_bound_in_plain_concrete_gets_its_cause(monkeypatch):
    monkeypatch.setattr(bracket, "EFFORT", 0.2)
    plain = {"materials": {"concrete": {"fc": 30, "nu": 0.55}}}
    result = lalimit.solve(lalimit.Model.from_dict(example("beam-with-opening").to_dict() | plain))
    assert result.status in ("unproven", "gap_open")
    assert "no smeared steel in some direction" in result.message


def test_ctrl_c_returns_the_best_proven_bounds():
    def interrupt(step):
        if step.gap is not None and not seen:
            seen.append(step)
            signal.raise_signal(signal.SIGINT)

    seen, before = [], signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = lalimit.solve(example("dapped-end"), 1e-4, progress=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.status == "gap_open"
    assert (result.lower, result.upper) == (seen[0].lower, seen[0].upper)
    assert any("Ctrl-C" in warning for warning in result.warnings)


def test_a_gap_out_of_reach_ends_with_the_effort(monkeypatch):
    monkeypatch.setattr(bracket, "EFFORT", 0.2)
    result = lalimit.solve(example("dapped-end"), 1e-5)
    assert result.status == "gap_open"
    assert "effort" in result.message


def test_the_result_does_not_depend_on_the_threads():
    one, two = (lalimit.solve(example("wall-on-friction"), 0.03, threads=count) for count in (1, 2))
    assert (one.lower, one.upper) == (two.lower, two.upper)
    assert np.array_equal(one.stress_field.stress, two.stress_field.stress)


@pytest.mark.parametrize(
    "option",
    [
        {"gap": 0},
        {"gap": 1},
        {"time_limit": -1},
        {"threads": 0},
        {"degree": 4},
        {"solver": "x"},
        {"mesher": "x"},
    ],
)
def test_a_senseless_option_is_named(option):
    with pytest.raises(lalimit.ModelError, match=next(iter(option))):
        lalimit.solve(example("corbel"), **option)
