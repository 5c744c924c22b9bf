"""Points far from ordinary couplings, where one move or one estimator decides. They are right, not only warned of."""

import numpy as np
import pytest

import mdpworm as mdp

QCD = {"model": "qcd", "group": "SU(2)", "sweeps": 1000}
HOT = QCD | {"lattice": [6, 2], "beta": 0.5, "mass": 0.03, "gamma": 200}
HEAVY = QCD | {"lattice": [8, 2], "mass": 5}


def assert_agrees(point, other, name, largest_error):
    (mean, error, _), (known, uncertainty, _) = point.estimate(name), other.estimate(name)
    assert not point.warnings_about(name)
    assert abs(mean - known) < 4 * np.hypot(error, uncertainty) < 4 * largest_error, (name, mean, error, known)


@pytest.mark.parametrize("config, name, largest_error", [
    # Strips of flux between quarks that never step aside.
    (HOT, "plaquette", 0.002),
    (HOT | {"sampling": "multicanonical"}, "plaquette", 0.003),
    (HOT | {"lattice": [2, 6], "gamma": 0.02}, "plaquette", 0.002),
    (HOT | {"group": "U(2)", "beta": 2}, "plaquette", 0.002),
    (HOT | {"group": "SU(3)", "lattice": [4, 2], "gamma": 26, "sweeps": 4000}, "plaquette", 0.0004),
    (QCD | {"lattice": [2, 4], "beta": 0.743, "mass": 0.0408, "gamma": 6.79, "sweeps": 15000}, "plaquette", 0.0003),
    # Planes in irreps beyond the fundamental.
    (HEAVY | {"beta": 20, "sweeps": 500}, "plaquette", 0.0001),
    # Polyakov loops that a far quark screens, and that U(N) gives a factor of mu.
    (HEAVY | {"group": "U(1)", "beta": 10, "sweeps": 1500}, "polyakov_re", 0.006),
    (QCD | {"group": "U(2)", "lattice": [4, 2], "beta": 0.5, "mass": 0.7, "mu": 3}, "polyakov_re", 1),
    # Monomers that are rare on a hot lattice, although they are heavy.
    (HOT | {"group": "U(2)", "mass": 0.74, "gamma": 624}, "condensate", 2e-7),
    ({"model": "strong-coupling", "group": "U(2)", "lattice": [8, 2], "mass": 0.74, "gamma": 624, "sweeps": 1000},
     "condensate", 2e-7),
    # The determinant's allowance for a mode near zero.
    ({"model": "qed", "representation": "determinant", "lattice": [4, 4], "beta": 1, "mass": 0.001, "sweeps": 400},
     "condensate", 0.0001),
])
def test_a_corner_is_right_and_precise(config, name, largest_error):
    point, = mdp.run(config | {"seed": 1})
    exact, = mdp.exact(config | {"sampling": None})
    assert_agrees(point, exact, name, largest_error)


@pytest.mark.parametrize("config, move, largest_error", [
    (HOT | {"lattice": [2, 2, 2], "mass": 1, "gamma": 30, "beta": 0.8}, "strip", 0.002),
    (QCD | {"group": "U(1)", "lattice": [4, 4, 2], "mass": 50, "beta": 0.01, "gauge_anisotropy": 140}, "tube", 0.002)])
def test_three_dimensions_agree_with_the_determinant(config, move, largest_error):
    flux, = mdp.run(config | {"seed": 1, "sweeps": 12000})
    links, = mdp.run(config | {"seed": 1, "sweeps": 1500, "representation": "determinant"})
    assert_agrees(flux, links, "plaquette", largest_error)
    assert flux.fields["moves"][move]["accepted"] > 100


@pytest.mark.parametrize("config, name, largest_error", [
    # A Polyakov loop that finds no room, a worm that stays on its line, and a plane of flux.
    (QCD | {"group": "U(3)", "lattice": [4, 2], "beta": 0.001, "mass": 0, "gamma": 0.06}, "polyakov_re", 0.002),
    (HOT | {"group": "U(1)", "beta": 0.001, "mass": 0, "gamma": 300}, "susceptibility", 1e-7),
    ({"model": "qed", "representation": "flux", "lattice": [8, 2], "beta": 1.2, "mass": 1000}, "plaquette", 1e-4)])
def test_what_a_short_run_cannot_see_is_bounded(config, name, largest_error):
    exact, = mdp.exact(config)
    points = [mdp.run(config | {"seed": seed, "sweeps": 300})[0] for seed in range(1, 6)]
    calm = [point for point in points if point.fields["observables"][name].get("is_bound")
            and not point.warnings_about(name)]
    assert len(calm) >= 2
    for point in calm:
        assert_agrees(point, exact, name, largest_error)


def test_the_noise_of_the_sign_does_not_inflate_a_connected_susceptibility():
    config = {"model": "strong-coupling", "group": "SU(1)", "lattice": [4, 4], "mass": 1.2, "mu": 0.5, "sweeps": 500,
              "antiperiodic": []}
    exact = mdp.exact(config)[0].estimate("connected_susceptibility").mean
    points = [mdp.run(config | {"seed": seed})[0] for seed in range(1, 31)]
    pulls = [(mean - exact) / error for mean, error, _ in (own.estimate("connected_susceptibility") for own in points)]
    assert points[0].estimate("sign").mean < 0.5
    assert 0.6 < np.sqrt(np.mean(np.square(pulls))) < 1.4


def test_the_legs_of_a_line_of_runs_are_independent(tmp_path):
    config = {"model": "qed", "representation": "determinant", "lattice": [8, 8], "beta": 4, "mass": 0.5, "chains": 1,
              "sweeps": 250, "thermalization": 0, "seed": 1}
    mdp.run(config | {"sweeps": 150, "thermalization": 100}, tmp_path / "0")
    legs = [mdp.run(config | {"start_from": tmp_path / str(leg)}, tmp_path / str(leg + 1))[0] for leg in range(4)]
    for name in ("plaquette", "condensate"):
        correlations = np.corrcoef([mdp.read_history(leg, name).numerators[0] for leg in legs])
        assert abs(correlations[np.triu_indices(4, 1)].mean()) < 0.15


def test_a_thin_lattice_that_misses_its_vacuum_says_so():
    config = {"model": "strong-coupling", "group": "SU(4)", "lattice": [2, 8], "mass": 0.0187, "mu": 0.4,
              "sweeps": 3000}
    exact = mdp.exact(config)[0].estimate("baryon_density").mean
    for seed in range(1, 9):
        point, = mdp.run(config | {"seed": seed})
        mean, error, _ = point.estimate("baryon_density")
        assert point.warnings_about("baryon_density") or abs(mean - exact) < 4 * error
