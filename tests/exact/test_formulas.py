"""The closed forms against hand values, and against the work equations that they minimise."""

import math
import pickle

import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar

import lalimit
from lalimit import exact


@pytest.mark.parametrize(
    ("form", "arguments", "by_hand"),
    [
        (exact.web_shear, (0.16, 0.04), 0.08),
        (exact.web_shear, (0.95, 0.1), 0.3),
        (exact.web_shear, (0.2, 0.9), 0.4),
        (exact.web_shear, (0.6, 0.7), 0.5),
        (exact.web_shear, (0.36, 0.04, 2), 0.08),
        (exact.web_under_pressure, (0.2, 0.1, -0.1, 0.3), 0.2),
        (exact.web_under_pressure, (0.2, 0.1, 0.7, 0.1), 0.4),
        (exact.web_under_pressure, (0.1, 0.1, 1.0, 0.7), 0.2),
        (exact.skew_web, (0.16, 0.04, 90), 0.08),
        (exact.skew_web, (0.1, 0.2, 45), 0.1 + math.sqrt(0.02)),
        (exact.plain_concrete, (0.5, 0.1), 0.2),
        (exact.plain_concrete, (0.1, 0.1, 30), 1 / 1.3),
        (exact.marti_strut, (1.5, 0.2), 0.1),
        (exact.marti_strut, (0.75, 0.9), 0.25),
        (exact.marti_wall_field, (2, 0.5, 0.2), 0.025),
        (exact.marti_wall_mechanisms, (1.5, 0.1, 0.1, 0.1), 0.25),
        (exact.marti_wall_mechanisms, (1.5, 0.1, 0.1, 0.3), 0.4),
        (exact.column, (1.5, 0.9, 0.1), 0.1),
        (exact.column, (0.75, 0.55, 0.1), 0.25),
        (exact.column_with_stirrups, (1.5, 0.1, 0.1, 0.02), 0.13),
        (exact.column_with_stirrups, (1.5, 0.1, 0.1, 0.2), 0.32),
        (exact.column_with_stirrups, (1.5, 0.1, 0.1, 0.7), 0.4),
        (exact.jensen_stirrups, (0.75, 0.1), 0.325),
        (exact.jensen_stirrups, (2, 0.4, 45), 0.6),
        (exact.jensen_stirrups, (2, 1.2, 60), math.sqrt(3) / 2),
        (exact.jensen_uniform, (2, 0.2), 0.64 / 4.32),
        (exact.jensen_uniform, (2, 0.7), 2 / 9),
        (exact.jensen_axial, (1.5, 0.2, 0), 0.1),
        (exact.jensen_axial, (1.5, 0.3, 0.6), 0.1),
        (exact.jensen_tension, (0.75, 0), 0.25),
        (exact.jensen_tension, (5, 0.1, 30), math.sqrt(0.28) / 2),
        (exact.bending_axial, (0.2, 0.5), 0.175),
        (exact.bending_axial, (0.2, 0.5, True), 0.225),
        (exact.bending_axial, (0.2, 1.1, True), 0.05),
        (exact.bending_shear, (1, 0.4, 0.1), 0.2),
        (exact.bending_shear, (0.5, 1, 0.2), 0.4),
        (exact.nielsen_deep_beam, (4, 0.25), 0.05),
        (exact.tube_torsion, (4, 0.16, 0.04), 0.16),
        (exact.box_torsion, (1, 0.16, 0.16, 0.04), 0.16),
        (exact.box_torsion, (1, 0.16, 0.16, 0.04, 0.24), 0.08),
        (exact.box_torsion, (1, 0.15, 0.15, (0.05, 0.1, 0.2, 0.1)), 0.2),
    ],
)
def test_a_formula_gives_its_hand_value(form, arguments, by_hand):
    assert form(*arguments) == pytest.approx(by_hand)


@pytest.mark.parametrize("angle", [90, 60, 45])
@pytest.mark.parametrize("psi", [0, 0.02, 0.1, 0.4, 0.8, 2])
def test_jensens_three_equations_are_the_least_of_one_work_equation(psi, angle):
    alpha, span = math.radians(angle), 2

    def work(cot_beta):
        crossing = psi * math.sin(alpha) ** 2 * (cot_beta + 1 / math.tan(alpha))
        return (math.hypot(1, cot_beta) - cot_beta) / 2 + max(crossing, 0)

    best = minimize_scalar(work, bounds=(-span, span), options={"xatol": 1e-10})
    assert exact.jensen_stirrups(span, psi, angle) == pytest.approx(best.fun, rel=1e-6)
    assert exact.jensen_yield_line(span, psi, angle) == pytest.approx(
        math.degrees(math.atan2(1, best.x)), abs=1e-3
    )


@pytest.mark.parametrize("omega", [0.05, 0.3, 0.5, 0.8])
def test_martis_stress_field_and_mechanism_give_one_load(omega):
    span, load = 1.5, exact.marti_strut(1.5, omega)
    strut, jump = (
        math.radians(exact.marti_strut_angle(span, omega)),
        math.radians(exact.marti_jump_angle(span, omega)),
    )
    diagonal = math.atan2(1, span)
    assert math.sin(strut) * math.cos(strut) * (1 - span * math.tan(strut)) == pytest.approx(load)
    taken = (1 - math.sin(jump)) / (2 * math.sin(diagonal)) - omega * math.cos(jump + diagonal)
    assert taken / math.sin(jump + diagonal) == pytest.approx(load)


@pytest.mark.parametrize("width", [0.4, 2])
@pytest.mark.parametrize("weak", [0.05, 0.3, 5])
def test_restrained_torsion_is_the_least_work_of_cracks_that_fit_the_weak_length(width, weak):
    phi, psi = 0.07, 0.1

    def torque(cot):
        return (2 * phi + psi * (cot[0] ** 2 + width * cot[1] ** 2)) / (cot[1] + cot[0] / width)

    fits = {"type": "ineq", "fun": lambda cot: weak + np.array([1, -1]) * (cot[0] - width * cot[1])}
    best = minimize(torque, [width, 1], constraints=fits, tol=1e-14)
    assert exact.restrained_torsion(width, phi, psi, weak) == pytest.approx(best.fun, rel=1e-6)


def test_a_short_weak_length_carries_more_than_a_uniform_box():
    uniform = exact.box_torsion(0.25, 0.07, 0.07, 0.1)
    assert exact.restrained_torsion(0.25, 0.07, 0.1, 1e-9) == pytest.approx(1.25 * uniform)
    assert exact.restrained_torsion(0.25, 0.07, 0.1, 1) == pytest.approx(uniform)


@pytest.mark.parametrize(("moment", "equation"), [(0.2, 60), (0, 61), (0.1, 62)])
def test_torsion_with_bending_and_shear_lies_on_one_of_breens_three_surfaces(moment, equation):
    width, lower, upper, psi, shear = 0.75, 0.15, 0.05, 0.08, 0.08
    girth, ratio = 2 * (1 + width), lower / upper
    t = exact.box_torsion_shear(width, lower, upper, psi, moment, shear)
    t /= 2 * width * math.sqrt(4 * upper * psi / girth)
    v, m = shear / (2 * math.sqrt(2 * upper * psi)), moment / (2 * lower)
    room = {
        60: ratio * (1 - m) - t**2 - v**2,
        61: 1 + ratio * m - t**2 - v**2,
        62: (ratio + 1) / 2 - t**2 - 2 * t * v * math.sqrt(2 / girth) - v**2,
    }
    assert room.pop(equation) == pytest.approx(0, abs=1e-12)
    assert min(room.values()) > 0


def test_the_skew_axis_of_a_regular_tube_has_twice_the_cotangent_of_its_cracks():
    hexagon = [(3 + math.cos(i * math.pi / 3), math.sin(i * math.pi / 3)) for i in range(6)]
    assert exact.skew_axis(hexagon, [1.5] * 6) == pytest.approx(math.degrees(math.atan2(1, 3)))


def test_the_skew_axis_of_a_box_follows_thuerlimanns_equation_34():
    cot_beta = 1.2 + (1 + 0.8) / (2 * 0.5)
    found = exact.skew_axis([(0.5, 1), (0, 1), (0, 0), (0.5, 0)], [9, 1, 1.2, 0.8])
    assert found == pytest.approx(math.degrees(math.atan2(1, cot_beta)))


@pytest.mark.parametrize(
    ("form", "arguments", "named"),
    [
        (exact.marti_strut, (-1, 0.2), "span = -1"),
        (exact.marti_strut, (1, math.nan), "omega = nan"),
        (exact.column, (1, 1.3, 0.1), "n = 1.3"),
        (exact.skew_web, (0.6, 0.6, 45), "omega_skew = 0.6"),
        (exact.jensen_stirrups, (0.5, 2, 45), "span = 0.5"),
        (exact.jensen_tension, (1, 0.3), "rho = 0.3"),
        (exact.box_torsion, (1, 0.9, 0.9, 0.3), "crushes"),
        (exact.box_torsion, (1, 0.1, 0.1, (0.1, 0.1)), "psi = "),
        (exact.tube_torsion, (2, 0.1, 0.1), "sides = 2"),
    ],
)
def test_a_formula_and_its_model_refuse_arguments_outside_their_range(form, arguments, named):
    for function in (form, form.model):
        with pytest.raises(lalimit.ModelError, match=named):
            function(*arguments)


def test_only_four_formulas_are_one_sided():
    forms = [form for form in vars(exact).values() if isinstance(form, exact.ClosedForm)]
    assert {form.name: form.kind for form in forms if form.kind != "exact"} == {
        "marti_wall_field": "lower",
        "box_torsion_shear": "lower",
        "marti_wall_mechanisms": "upper",
        "column_with_stirrups": "upper",
    }


def test_a_formula_can_be_sent_to_a_worker():
    assert pickle.loads(pickle.dumps(exact.marti_strut)) is exact.marti_strut
