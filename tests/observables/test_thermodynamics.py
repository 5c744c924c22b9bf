"""The free energy and the equation of state."""

import math

import numpy as np
import pytest
from agreement import codes, expect, sample, solve

import mdpworm

FREE = {"measure": ["free_energy"]}
STRONG = FREE | {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 0.1}
SPINS = FREE | {"model": "continuous-time", "group": "SU(3)", "lattice": [2, 2], "mass": 0.1, "temperature": 0.8}
QCD = FREE | {"model": "qcd", "group": "SU(2)", "lattice": [4, 2], "beta": 1, "mass": 0.2}
QED = FREE | {"model": "qed", "lattice": [4, 4], "beta": 0.8, "mass": 0.3}
CASES = [(STRONG | {"mu": 0.2}, {}, 1500), (STRONG | {"group": "U(2)", "mass": 0, "gamma": 1.5}, {}, 1500),
         (STRONG | {"mu": 0.6}, {"sampling": "multicanonical"}, 4000),
         (STRONG | {"mu_imaginary": 0.2, "gamma": 2}, {"sign_method": "expansion"}, 1500),
         (SPINS | {"mu": 0.3}, {}, 2500), (SPINS | {"mu_imaginary": 0.5}, {}, 2500),
         (SPINS | {"mu": 0.9}, {"sampling": "multicanonical"}, 4000),
         (QCD | {"mu": 0.3, "gauge_anisotropy": 1.5}, {}, 500), (QCD, {"representation": "determinant"}, 400),
         (QCD | {"mu": 0.5}, {"sampling": "multicanonical"}, 1000),
         (QED, {"representation": "flux"}, 1000), (QED | {"lattice": [4, 2]}, {"representation": "zero-link"}, 1000)]


@pytest.mark.parametrize("config, method, sweeps", CASES)
def test_the_free_energy_agrees_with_the_solver(config, method, sweeps):
    expect(sample(config | method, sweeps)[0], solve(config)[0], 0.01, 0, ["free_energy"])


def test_the_error_of_the_quadrature_does_not_stop_a_longer_run():
    config = STRONG | {"mu": 0.2}
    expect(sample(config, 15000, chains=1)[0], solve(config)[0], 1e-3, 0, ["free_energy"])


@pytest.mark.slow
@pytest.mark.parametrize("config, method, sweeps", CASES)
def test_the_free_energy_agrees_to_a_part_in_a_thousand(config, method, sweeps):
    found, = sample(config | method, 1000 * sweeps, precision={"free_energy": 3e-4})
    assert found.estimate("free_energy").mean == pytest.approx(solve(config)[0].estimate("free_energy").mean, rel=1e-3)


@pytest.mark.parametrize("name, values, derivative, factor", [("mass", [0.3, 0.35, 0.4], "condensate", 2),
                                                              ("mu", [0.28, 0.3, 0.32], "baryon_density", 3)])
def test_its_derivatives_are_the_condensate_and_the_density(name, values, derivative, factor):
    config = STRONG | {"lattice": [4, 4, 2], name: values} | ({"sampling": "multicanonical"} if name == "mu" else {})
    results = sample(config, 4000)
    weights = np.array([1, 0, -1]) / (factor * (values[2] - values[0]))
    error = math.sqrt(weights @ mdpworm.covariance(results, "free_energy") @ weights)
    expect(results[1], {derivative: (weights @ results.observable("free_energy").mean, error)}, 0.02)
    assert error < 0.02 * results[1].estimate(derivative).mean  # because the points share their runs


def test_a_path_through_the_nuclear_transition_warns():
    point, = sample(STRONG | {"lattice": [4, 4, 4, 4], "mu": 0.8, "start": "full"}, 50)
    assert point.warnings_about("free_energy") and "ladder_warnings" in codes(point)


def test_the_equation_of_state_in_continuous_time_is_consistent():
    step = 1e-4
    config = SPINS | {"lattice": [2], "temperature": [0.02, 0.7 - step, 0.7, 0.7 + step], "mu": [0, 0.3]}
    state = mdpworm.equation_of_state(solve(config))
    assert state.where(temperature=0.02, mu=0).observable("pressure").mean == [0]
    dense = state.where(mu=0.3)
    pressure, energy, entropy, density = (dense.observable(name).mean for name in (
        "pressure", "energy_density", "entropy_density", "baryon_density"))
    assert entropy[2] == pytest.approx((pressure[3] - pressure[1]) / (2 * step), rel=1e-5)
    assert energy[2] + pressure[2] == pytest.approx(0.7 * entropy[2] + 3 * 0.3 * density[2])

    sampled = mdpworm.equation_of_state(sample(config | {"temperature": [0.2, 0.7]}, 4000, sampling="multicanonical"))
    exact = mdpworm.equation_of_state(solve(config | {"temperature": [0.2, 0.7]}))
    expect(sampled.where(temperature=0.7, mu=0.3)[0], exact.where(temperature=0.7, mu=0.3)[0], 0.05)


def test_on_a_lattice_the_entropy_needs_a_colder_and_a_hotter_one():
    state = mdpworm.equation_of_state(solve(QCD | {"lattice": [[2, slices] for slices in (6, 8, 10, 64)]}))
    pressure, (entropy, error, _) = state.observable("pressure").mean, state.observable("entropy_density")
    assert (np.diff(pressure) < 0).all() and np.isnan(entropy[[0, 3]]).all()
    slopes = np.diff(pressure[:3]) / np.diff(1 / np.array([6, 8, 10]))
    assert min(slopes) < entropy[1] < max(slopes) and error[1] == pytest.approx(np.ptp(slopes) / 2)


def test_the_equation_of_state_says_what_it_lacks():
    with pytest.raises(ValueError, match="free_energy"):
        mdpworm.equation_of_state(solve(SPINS | {"measure": []}))
    with pytest.raises(ValueError, match="no vacuum"):
        mdpworm.equation_of_state(solve(SPINS | {"mu": 0.1}))
    assert "vacuum_not_cold" in codes(mdpworm.equation_of_state(solve(SPINS | {"temperature": [0.8, 1]}))[1])
