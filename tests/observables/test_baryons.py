"""Open and static baryons, and the pion's correlator where flux moves its sources."""

import math

import numpy as np
import pytest
from agreement import codes, expect, sample, solve

import mdpworm

BOTH = {"measure": ["baryon_correlator", "nuclear_potential"]}


@pytest.mark.parametrize("model, point", [
    ({}, {"group": "SU(3)", "lattice": [4, 4], "mass": 0.3, "gamma": 1.2}),
    ({}, {"group": "SU(3)", "lattice": [2, 2, 4], "mass": 0, "antiperiodic": [0, 2]}),
    ({"model": "qcd", "beta": 0}, {"group": "SU(2)", "lattice": [4, 4], "mass": 0.05, "antiperiodic": [0]}),
    ({}, {"group": "SU(4)", "lattice": [4, 2], "mass": 2, "gamma": 2})])
def test_baryons_at_strong_coupling_agree_with_the_solver(model, point):
    config = {"model": "strong-coupling"} | point | BOTH
    exact, = solve(config)
    found, = sample(config | model, 3000 if model else 8000)
    expect(found, exact, 0.1, 1e-4, ["baryon_correlator"])
    expect(found, exact, 0.4, 0, ["static_baryon_weight", "static_pair"])
    expect(found, exact, 0, 0.15, ["static_baryon_energy"] + ["nuclear_potential"] * (point["mass"] > 0))


@pytest.mark.parametrize("point", [{"group": "SU(3)", "lattice": [2, 6], "mass": 0.2, "mu": 0.45},
                                   {"group": "SU(1)", "lattice": [4, 4], "mass": 0.4, "mu": -0.3},
                                   {"group": "SU(5)", "lattice": [2, 4], "mass": 1, "mu": 0.3}])
def test_the_correlator_at_finite_density_agrees_with_the_solver(point):
    config = {"model": "strong-coupling", "measure": ["baryon_correlator"]} | point
    expect(sample(config, 4000)[0], solve(config)[0], 0.15, 0, ["baryon_correlator"])


def test_the_solver_gives_the_free_propagator_for_one_colour():
    width, slices, mass, mu = 4, 4, 0.4, 0.3
    matrix = 2 * mass * np.eye(width * slices)
    for t, x in np.ndindex(slices, width):
        for other, phase, gain in ((t * width + (x + 1) % width, 1, 1),
                                   ((t + 1) % slices * width + x, (-1) ** (x + (t == slices - 1)), math.exp(mu))):
            matrix[t * width + x, other] += phase * gain
            matrix[other, t * width + x] -= phase / gain
    point, = solve({"model": "strong-coupling", "group": "SU(1)", "lattice": [width, slices], "mass": mass, "mu": mu,
                    "measure": ["baryon_correlator"]})
    expected = np.linalg.inv(matrix)[0].reshape(slices, width)[:, ::2].sum(axis=1)
    assert [point.estimate(f"baryon_correlator_{t}").mean for t in range(slices)] == pytest.approx(expected)


@pytest.mark.parametrize("point", [{"group": "SU(3)", "lattice": [4, 2, 2], "beta": 2, "mass": 0.5},
                                   {"group": "SU(2)", "lattice": [4, 4], "beta": 1.5, "mass": 0.6, "gamma": 1.3}])
def test_baryons_with_flux_agree_with_the_determinant(point):
    config = {"model": "qcd"} | point | BOTH
    links, = sample(config | {"representation": "determinant"}, 300)
    expect(sample(config, 2000)[0], links, 0.1, 0, ["baryon_correlator", "static_baryon", "static_pair"])


@pytest.mark.parametrize("sampling", ["direct", "multicanonical"])
def test_static_baryons_in_continuous_time_agree_with_the_solver(sampling):
    config = {"model": "continuous-time", "group": "SU(3)", "lattice": [4], "temperature": 0.6, "mass": 0.1,
              "mu": [0, 0.2], "measure": ["nuclear_potential"]}
    for found, exact in zip(sample(config, 8000, sampling=sampling), solve(config)):
        expect(found, exact, 0.02, 0.02, ["static_baryon_energy", "nuclear_potential"])


def test_baryons_that_are_never_seen_give_no_number():
    point, = sample({"model": "continuous-time", "group": "SU(3)", "lattice": [4, 4], "temperature": 0.1, "mass": 1,
                     "measure": ["nuclear_potential"]}, 30)
    assert math.isnan(point.estimate("static_baryon_energy").mean) and "few_visits" in codes(point)
    point, = sample({"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4, 8], "mass": 0.1} | BOTH, 20,
                    thermalization=0)
    assert math.isnan(point.estimate("static_pair_weight_1").mean) and point.warnings_about("nuclear_potential_1")


def test_the_baryon_s_mass_does_not_depend_on_mu_in_the_vacuum():
    first, second = sample({"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 8], "mass": 1, "mu": [0, 0.3],
                            "measure": ["baryon_correlator"]}, 3000)
    expect(second, first, 0.02, 0, ["baryon_mass"])


@pytest.mark.parametrize("point", [{"group": "SU(2)", "beta": 1.5}, {"group": "U(1)", "beta": 1},
                                   {"group": "SU(2)", "beta": 1, "mu": 0.2}])
def test_the_pion_s_correlator_with_rare_monomers_agrees_with_the_determinant(point):
    config = {"model": "qcd", "lattice": [2, 4], "mass": 0.08, "measure": ["correlator"]} | point
    links, = sample(config | {"representation": "determinant"}, 1000)
    flux, = sample(config, 3000)
    expect(flux, links, 0.05, 0.02, ["pion_correlator", "correlator"])
    expect(links, flux, 0.1, 0.1, ["pion_correlator"])


def test_the_massless_correlator_with_flux_adds_up_to_the_exact_susceptibility():
    config = {"model": "qcd", "group": "SU(3)", "lattice": [2, 4], "beta": 2, "mass": 0}
    point, = sample(config, 3000, measure=["correlator"])
    parts = [(count * own.mean, count * own.error) for count, own in
             zip((1, 2, 1), (point.estimate(f"pion_correlator_{t}") for t in range(3)))]
    total, error = np.sum(parts, axis=0)
    assert abs(total - solve(config)[0].estimate("susceptibility").mean) < 4 * error < 0.2 * total


@pytest.mark.parametrize("more, cause", [({"group": "U(3)"}, "no baryons"), ({"mu": 0.1}, '"mu": 0'),
                                         ({"sampling": "multicanonical"}, "direct"),
                                         ({"mu_imaginary": 0.1}, "mu_imaginary")])
def test_what_cannot_be_measured_is_refused(more, cause):
    with pytest.raises(ValueError, match=f'"measure".*{cause}'):
        mdpworm.run({"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 1, "sweeps": 1}
                    | BOTH | more)
