"""Two flavours of QCD in the determinant."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from agreement import expect, sample, solve
from haar_integral import integrate

import mdpworm

TWO = {"model": "qcd", "representation": "determinant", "flavours": 2}
SHORT = {"chains": 1, "thermalization": 10}  # a sweep of these lattices is several trajectories
TINY = TWO | {"group": "SU(3)", "lattice": [2, 2], "beta": 1, "mass": 0.5}

ROW, = (row for row in json.loads((Path(__file__).parents[1] / "data/reference.json").read_text())
        if row.get("topic") == "flavours" and row["method"] == "determinant")
ROW_VALUES = {name: value if isinstance(value, list) else (value, 0) for name, value in ROW["values"].items()}

# Flavours that are each other's conjugates, that differ, that are equal, and that have no real mu.
SPECIES = [TINY | {"mu_imaginary": 0.3, "mu_isospin": 0.4, "gamma": 1.3},
           TINY | {"group": "SU(2)", "mu": 0.5, "mu_isospin": -0.3},
           TINY | {"group": "SU(2)", "mu": 0.5}, TINY | {"mu_imaginary": 0.3}]
HADRONS = {"measure": ["correlator", "baryon_correlator"]}

# From diagonalising the Hamiltonian of continuous time: its point, the sweeps, and the values.
LIMIT_NAMES = ("condensate", "susceptibility", "isospin_density")
LIMITS = [({"group": "U(1)", "lattice": [4], "temperature": 0.7, "mass": 0.1, "mu_isospin": 0.2}, 2000,
           (0.068637329, 0.796849508, 0.139815195)),
          ({"group": "U(2)", "lattice": [2], "temperature": 0.6, "mass": 0.15, "mu_isospin": 0.3}, 2000,
           (0.264750479, 2.757930149, 0.417882768)),
          ({"group": "SU(3)", "lattice": [2], "temperature": 1, "mass": 0.2, "mu_isospin": 0.3}, 400,
           (0.32364, 2.4466, 0.59593))]


def test_the_reference_row_at_a_fifth_of_the_precision():
    expect(sample(ROW["parameters"], 80, **SHORT)[0], ROW_VALUES, 0.1)


@pytest.mark.slow
def test_the_reference_row():
    expect(sample(ROW["parameters"], 1000)[0], ROW_VALUES, 0.02)


def expect_integral(config, sweeps, links, precision):
    expected = integrate(config, links)
    point, = sample(config | HADRONS | SHORT, sweeps)
    expect(point, expected, precision, precision / 5, ["condensate", "susc", "isospin", "plaq", "baryon", "correlator"])
    # It is a small difference of the terms of the other correlator, and has their noise.
    expect(point, expected, 0, precision * expected["correlator_0"][0], ["pion"])


@pytest.mark.parametrize("config", SPECIES)
def test_it_agrees_with_the_integral_over_links(config):
    expect_integral(config, 30, 4000, 0.1)


@pytest.mark.slow
@pytest.mark.parametrize("config", SPECIES)
def test_it_agrees_closely_with_the_integral_on_more_slices(config):
    expect_integral(config | {"lattice": [2, 4], "mass": 0.7}, 3000, 100000, 0.02)


@pytest.mark.slow
@pytest.mark.parametrize("config", SPECIES[:2])
def test_its_free_energy_agrees_with_the_integral(config):
    expect(sample(config | {"measure": ["free_energy"]}, 100)[0], integrate(config, 100000), 0.002, 0, ["free_energy"])


@pytest.mark.parametrize("sweeps, precision", [(200, 0.1), pytest.param(10000, 0.015, marks=pytest.mark.slow)])
def test_u1_agrees_with_the_flux_of_qed(sweeps, precision):
    point = {"flavours": 2, "lattice": [4, 4], "beta": 1.5, "mass": 0.2}
    flux, = sample(point | {"model": "qed", "representation": "flux", "mu": 0.6}, 20 * sweeps)
    # A mu that both flavours share changes nothing in U(N).
    found, = sample(TWO | point | {"group": "U(1)", "mu_isospin": 0.6, "mu": 0.3}, sweeps, chains=1)
    names = (*LIMIT_NAMES, "isospin_density_squared", "isospin_susceptibility", "plaquette")
    expect(found, {name: flux.observables[name] for name in names}, precision)


@pytest.mark.slow
@pytest.mark.parametrize("limit, sweeps, values", LIMITS)
def test_long_lattices_tend_to_continuous_time(limit, sweeps, values):
    means, variances = np.zeros((2, len(LIMIT_NAMES)))
    # These weights give the parabola in 1/N_t at 0.
    for slices, weight, length in (4, 1 / 3, 2), (8, -2, 6), (16, 8 / 3, 12):
        gamma = math.sqrt(limit["temperature"] * slices)
        point, = sample(TWO | {"group": limit["group"], "lattice": [*limit["lattice"], slices], "beta": 0,
                               "gamma": gamma, "mass": limit["mass"] / gamma,
                               "mu_isospin": limit["mu_isospin"] / gamma ** 2}, length * sweeps // 2)
        mean, error = np.array([point.observables[name][:2] for name in LIMIT_NAMES]).T * [gamma, 1, 1]
        print(f"{slices} slices: {mean} +- {error} {point.warnings}")
        if slices == 8:
            assert (abs(mean / values - 1) < 0.05).all() and (error < 0.02 * mean).all()
        means += weight * mean
        variances += (weight * error) ** 2
    errors = np.sqrt(variances)
    print(f"the limit: {means} +- {errors} against {values}")
    # On the longest lattice the quarks are so light that a few low modes can make up the error. The run says so.
    is_rough = np.array([bool(point.warnings_about(name)) for name in LIMIT_NAMES])
    assert (abs(means - values) <= 4 * errors).all() and (is_rough | (errors <= 0.04 * np.array(values))).all()


def test_the_isospin_saturates_at_one_for_each_colour():
    point, = sample(TINY | {"mu_isospin": -40} | SHORT, 4)
    assert point.estimate("isospin_density").mean == pytest.approx(-3)
    assert point.estimate("isospin_density_squared").mean == pytest.approx(9)


@pytest.mark.parametrize("config, name, sweeps", [
    (TINY | {"group": "U(1)", "lattice": [4, 4], "mu_isospin": 0.3}, "beta", 200),
    (TWO | {"model": "qed", "representation": "flux", "lattice": [4, 4], "beta": 1, "mass": 0.5}, "mass", 2000)])
def test_reweighting_to_a_run_s_own_couplings_changes_nothing(config, name, sweeps):
    run = sample(config | {"measure": ["reweighting"]}, sweeps, chains=1)
    same, = mdpworm.reweight(run, **{name: [config[name]]})
    expect(same, {own: run[0].observables[own] for own in ("condensate", "susceptibility")}, 0.06)


def test_the_equation_of_state_counts_the_work_of_the_isospin():
    config = TWO | {"group": "U(1)", "lattice": [[2, slices] for slices in (2, 4, 6)], "beta": 0, "mass": 2,
                    "mu_isospin": [0, 1.2], "measure": ["free_energy"]}
    state = mdpworm.equation_of_state(sample(config, 4, chains=1, thermalization=1))
    assert state.where(lattice=[2, 6], mu_isospin=0).observable("pressure").mean == [0]
    assert state.where(lattice=[2, 6], mu_isospin=1.2).observable("pressure").mean != [0]
    dense, = state.where(lattice=[2, 4], mu_isospin=1.2)
    pressure, energy, entropy, density = (dense.estimate(name).mean for name in (
        "pressure", "energy_density", "entropy_density", "isospin_density"))
    assert density > 0.01 and energy + pressure == pytest.approx(entropy / 4 + 2 * 1.2 * density)


@pytest.mark.parametrize("change, message", [
    ({"representation": "flux"}, '"flavours".*"determinant".*"continuous-time"'),
    ({"mu": 0.1}, '"mu".*complex.*"continuous-time"'), ({"mass": 0}, '"mass".*singular.*"continuous-time"'),
    ({"flavours": 1, "mu_isospin": 0.1}, '"mu_isospin".*"flavours": 2'),
    ({"group": "SU(2)", "mu": 30, "mu_isospin": -30}, '"mu_isospin".*at most 40 for each flavour'),
    ({"group": "SU(2)", "mu": 0.1, "mu_imaginary": 0.1}, '"mu_imaginary".*complex'),
    ({"measure": ["nuclear_potential"]}, '"nuclear_potential".*"flavours": 1')])
def test_what_it_cannot_sample_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        sample(TINY | change, 1)


def test_the_solver_refuses_two_flavours():
    with pytest.raises(ValueError, match='"flavours".*one flavour only'):
        solve(TINY)
