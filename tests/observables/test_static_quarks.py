"""Wilson loops, Polyakov loops and plaquettes by plane."""

import pickle

import numpy as np
import pytest
from agreement import codes, expect, sample, solve

import mdpworm

QCD = {"model": "qcd", "measure": ["wilson", "polyakov"]}


def test_heavy_quarks_in_two_dimensions_leave_the_area_law_with_its_flux_on_either_side():
    beta, extent = 0.5, 4
    angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    bessel = {n: np.mean(np.exp(beta * np.cos(angles)) * np.cos(n * angles)) for n in range(-4, 6)}

    def loop(area):
        terms = [(bessel[n + 1] ** area * bessel[n] ** (extent ** 2 - area), bessel[n] ** extent ** 2)
                 for n in range(-4, 5)]
        return np.divide(*np.sum(terms, axis=0)), 0
    point, = sample(QCD | {"group": "U(1)", "lattice": [extent] * 2, "beta": beta, "mass": 1e4, "wilson_size": 3}, 2500)
    expect(point, {f"temporal_wilson_{r}x{t}": loop(r * t) for r in (1, 2, 3) for t in (1, 2, 3)}
           | {f"polyakov_correlator_{r}": loop(r * extent) for r in (1, 2)}, 0.15)


def test_the_string_breaks_into_two_screened_loops():
    point, = sample(QCD | {"group": "U(1)", "lattice": [10, 4], "beta": 0.2, "mass": 2, "measure": ["polyakov"]}, 1500)
    loop, error, _ = point.estimate("polyakov")
    expect(point, {f"polyakov_correlator_{r}": (loop ** 2, 2 * loop * error) for r in (3, 4, 5)}, 0.3)
    assert point.estimate("polyakov_correlator_1").mean > 5 * loop ** 2


def test_the_string_between_very_heavy_quarks_is_right_or_warns():
    """Without flux, each loop is screened by one straight quark, whose weight is (2m)^-N_t."""
    point, = sample(QCD | {"group": "U(1)", "lattice": [12, 4], "beta": 0.2, "mass": 20, "measure": ["polyakov"]}, 1000)
    string, quark = (0.1 * (1 - 0.005)) ** 4, 40.0 ** -4
    for r in range(1, 7):
        name, expected = f"polyakov_correlator_{r}", string ** r + quark ** 2
        if r < 3 or not point.warnings_about(name):
            expect(point, {name: (expected, 0.005 * expected)}, 0.3)


@pytest.mark.parametrize("point", [
    {"group": "SU(3)", "lattice": [4, 2, 4], "beta": 1.5, "mass": 0.3, "gamma": 1.3, "gauge_anisotropy": 1.5},
    {"group": "U(2)", "lattice": [4, 4], "beta": 0, "mass": 0.2, "mu": 0.1},
    {"group": "SU(2)", "lattice": [4, 4, 2], "beta": 1.5, "mass": 5}])
def test_flux_agrees_with_the_determinant(point):
    links, = sample(QCD | point | {"representation": "determinant"}, 1500)
    expect(sample(QCD | point, 1200)[0], links, 0.08, 0.008,
           ["temporal_wilson", "polyakov", "antipolyakov", "plaquette"])


@pytest.mark.parametrize("group", ["SU(3)", "U(2)"])
def test_the_loop_and_the_antiloop_agree_with_the_solver(group):
    config = {"model": "qcd", "group": group, "lattice": [4, 2], "beta": 1, "mass": 0.3, "mu": 0.4,
              "measure": ["polyakov"]}
    exact, = solve(config)
    assert abs(exact.estimate("antipolyakov").mean / exact.estimate("polyakov").mean - 1) > 0.05
    expect(sample(config, 3000)[0], exact, 0.05, 0, ["polyakov", "antipolyakov", "plaquette_temporal"])


@pytest.mark.parametrize("method", [{"sampling": "multicanonical"}, {"sign_method": "expansion"}])
def test_other_methods_agree_with_direct_chains(method):
    config = QCD | {"group": "SU(3)", "lattice": [4, 4], "beta": 1.5, "mass": 0.2, "mu": 0.4}
    expect(sample(config | method, 600)[0], sample(config, 600)[0], 0.3, 0.004,
           ["temporal_wilson", "polyakov_correlator", "plaquette_temporal"])


@pytest.mark.parametrize("representation", ["flux", "determinant"])
def test_measuring_leaves_the_chain_alone_and_is_saved_with_it(representation):
    config = {"model": "qcd", "representation": representation, "group": "SU(3)", "lattice": [4, 2], "beta": 2,
              "mass": 0.3, "seed": 1, "thermalization": 5}
    words = ["wilson", "polyakov", "baryon_correlator", "nuclear_potential", "reweighting"]
    plain, measuring = mdpworm.Sampler(config), mdpworm.Sampler(config | {"measure": words})
    measuring.sweep(10)
    copy = pickle.loads(pickle.dumps(measuring))
    for sampler, sweeps in ((plain, 30), (measuring, 20), (copy, 20)):
        sampler.sweep(sweeps)
    assert plain.results()[0].estimate("condensate") == measuring.results()[0].estimate("condensate")
    assert copy.results()[0].fields["observables"] == measuring.results()[0].fields["observables"]


def test_loops_that_would_close_are_left_out_with_a_warning():
    point, = sample(QCD | {"group": "U(1)", "lattice": [4, 2], "beta": 1, "mass": 0.3, "wilson_size": 5}, 10)
    assert [name for name in point.observables if "temporal_wilson" in name] == [
        f"temporal_wilson_{r}x1" for r in (1, 2, 3)]
    assert "wilson_loops_left_out" in codes(point)
