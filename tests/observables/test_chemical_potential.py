"""Imaginary mu in every model, and the determinant at real mu."""

import math

import numpy as np
import pytest
from agreement import expect, sample, solve

import mdpworm

MODELS = [{"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 2], "mass": 0.2, "mu_imaginary": 0.4},
          {"model": "strong-coupling", "group": "SU(2)", "lattice": [2, 2, 4], "mass": 0.3, "mu_imaginary": -0.25},
          {"model": "strong-coupling", "group": "SU(1)", "lattice": [4, 2], "mass": 0.05, "mu_imaginary": 0.5},
          {"model": "continuous-time", "group": "SU(3)", "lattice": [2], "mass": 0.1, "temperature": 1,
           "mu_imaginary": 0.6},
          {"model": "qcd", "group": "SU(2)", "lattice": [2, 4], "beta": 1, "mass": 0.05, "mu_imaginary": 0.25}]
NAMES = ["baryon_density_imaginary", "baryon_susceptibility", "condensate", "susceptibility"]


def physical(point):
    return {name: value for name, value in point.observables.items() if not name.endswith("_abs")}


@pytest.mark.parametrize("method", [{}, {"sampling": "multicanonical"}, {"sign_method": "expansion"}])
@pytest.mark.parametrize("config", MODELS)
def test_imaginary_mu_agrees_with_the_solver(config, method):
    if "sign_method" in method and config["model"] == "continuous-time":
        method = {"start": "full"}
    found, = sample(config | method, 6000)
    expect(found, physical(solve(config)[0]), 0.08, 0.006, NAMES)
    assert found.estimate("baryon_density").mean == 0


@pytest.mark.parametrize("config", [MODELS[0], MODELS[3], MODELS[4]])
def test_the_solver_s_imaginary_density_is_the_slope_of_its_free_energy(config):
    step, colours = 1e-4, int(config["group"][3])
    results = solve(config | {"mu_imaginary": [config["mu_imaginary"] + side * step for side in (-1, 0, 1)] + [0],
                              "measure": ["free_energy"]})
    before, _, after, _ = results.observable("free_energy").mean
    _, density, _, at_zero = results.observable("baryon_density_imaginary").mean
    assert (after - before) / (2 * step * colours) == pytest.approx(density, rel=1e-4) and at_zero == 0


def test_the_solver_gives_free_fermions_at_imaginary_mu():
    config = MODELS[2]
    momenta = [(2 * np.pi * x / 4, np.pi * (2 * t + 1) / 2 + config["mu_imaginary"]) for x, t in np.ndindex(4, 2)]
    log_z = np.log(4 * config["mass"] ** 2 + 4 * (np.sin(momenta) ** 2).sum(axis=1)).sum() / 2
    assert solve(config)[0].estimate("log_partition_function").mean == pytest.approx(log_z)


@pytest.mark.parametrize("point", [{"group": "SU(3)", "lattice": [2, 4], "mu_imaginary": 0.2, "gamma": 2},
                                   {"group": "SU(2)", "lattice": [2, 4], "mu": 0.4},
                                   {"group": "SU(2)", "lattice": [4, 2], "mu": -0.8, "gamma": 1.3, "mass": 0.1}])
def test_the_determinant_agrees_with_the_solver(point):
    config = {"model": "qcd", "beta": 1.5, "mass": 0.3} | point
    found, = sample(config | {"representation": "determinant"}, 400)
    expect(found, solve(config)[0], 0.1, 0.01, ["baryon_density", "condensate", "susceptibility", "plaquette"])
    assert found.estimate("acceptance").mean > 0.7


def test_two_flavours_of_qed_at_real_mu_agree_with_flux():
    config = {"model": "qed", "flavours": 2, "lattice": [4, 4], "beta": 1.5, "mass": 0.2, "mu": 0.6}
    flux, = sample(config | {"representation": "flux"}, 10000)
    expect(sample(config | {"representation": "determinant"}, 400)[0],
           {name: flux.observables[name] for name in ("isospin_density", "condensate", "susceptibility", "plaquette")},
           0.05)


def test_python_continues_the_canonical_sums_to_complex_mu():
    config = MODELS[0] | {"mu_imaginary": 0}
    point, = sample(config, 6000, sampling="multicanonical")
    mean, error, _ = mdpworm.baryon_cumulants(point, 0.4j, imaginary=True)
    assert abs(mean[0] - 4 * solve(MODELS[0])[0].estimate("baryon_density_imaginary").mean) < 4 * error[0] < 0.02
    terms = np.exp(point.canonical("log_z").mean[abs(np.arange(-4, 5))] + 6 * (0.3 + 0.1j) * np.arange(-4, 5))
    expected = (terms @ range(-4, 5) / terms.sum()).real
    assert mdpworm.baryon_cumulants(point, 0.3 + 0.1j).mean[0] == pytest.approx(expected)
    zero, = mdpworm.lee_yang_zeros(point, 1)
    assert math.isnan(mdpworm.baryon_cumulants(point, complex(zero.real.mean, zero.imaginary.mean)).mean[0])


def test_a_complex_mu_is_refused():
    with pytest.raises(ValueError, match="mu_imaginary.*complex"):
        solve(MODELS[0] | {"mu": 0.1})
