"""Fits and plots of scans whose numbers follow a known law."""

import itertools

import numpy as np
import pytest
from made_up import point, results

import mdpworm as mdp
from mdpworm.least_squares import least_squares
from mdpworm.report.scan_pictures import numerical_axes
from mdpworm.plots.scans import curve_parameters


def scaling(directory, random, nu=0.6717, eta=0.0381, correction=0):
    points = []
    for size, temperature in itertools.product((8, 12, 16, 24), np.linspace(1.86, 1.9, 5)):
        x = (temperature - 1.884) * size ** (1 / nu)
        form = 1 - 0.2 * x + 0.01 * x * x + correction * size ** -0.785
        values = {"helicity_modulus": form / size, "susceptibility": form * size ** (2 - eta)}
        points.append(point({name: (value * (1 + 0.004 * random.normal()), 0.004 * value)
                             for name, value in values.items()}, lattice=[size] * 3, temperature=temperature))
    return results(directory, points)


def test_critical_points_and_exponents_have_true_errors(tmp_path):
    random, pulls, fits = np.random.default_rng(1), [], []
    for _ in range(100):
        scan = scaling(tmp_path, random, nu=0.75, eta=0.1)
        fit = mdp.fit_critical_point(scan, "susceptibility", nu=None, eta=None)
        found = [(fit.value, 1.884), (fit.nu, 0.75), (fit.eta, 0.1), (mdp.crossings(scan)[-1].value, 1.884)]
        pulls.append([(estimate.mean - true) / estimate.error for estimate, true in found])
        fits.append(fit.chi_squared)
    assert np.sqrt(np.mean(np.square(pulls), axis=0)) == pytest.approx(1, abs=0.25)
    assert fit.freedom == pytest.approx(14) and np.mean(fits) == pytest.approx(14, abs=2)
    assert not mdp.fit_critical_point(scan, "susceptibility").is_good


def test_a_correction_to_scaling_is_fitted(tmp_path):
    scan = scaling(tmp_path, np.random.default_rng(1), correction=1)
    fit = mdp.fit_critical_point(scan, omega=0.785)
    assert fit.is_good and abs(fit.value.mean - 1.884) < 4 * fit.value.error < 0.002
    assert not mdp.fit_critical_point(scan).is_good
    with pytest.raises(ValueError, match="two sizes"):
        mdp.fit_critical_point(scan.where(extent=8))


def test_copies_of_one_measurement_do_not_shrink_an_error():
    found = least_squares(lambda value: value * np.ones(9), [0], np.full(9, 2.0), [{"same": np.array([0.3, 0.4])}] * 9)
    assert found.estimate(0)[:2] == pytest.approx((2, 0.5)) and found.freedom == pytest.approx(0)


def test_a_scan_over_time_slices_is_drawn_against_their_number(tmp_path):
    def scan(parameters):
        return results(tmp_path, [point({"sign": (1, 0.1)}, **own) for own in parameters])
    slices = scan({"lattice": [4, time], "gamma": time ** 0.5} for time in (4, 8, 16))
    assert numerical_axes(slices) == ["time_extent", "gamma"] and curve_parameters(slices, "time_extent") == []
    both = scan({"lattice": [size, time]} for size in (4, 8) for time in (2, 4, 6))
    assert numerical_axes(both) == ["time_extent", "volume"]
    assert (curve_parameters(both, "time_extent"), curve_parameters(both, "volume")) == (["space"], ["time_extent"])
    assert numerical_axes(scan({"lattice": [size, size]} for size in (4, 8))) == ["volume"]
