"""Errors that Python derives are the library's, with the compiled part and without it."""

import numpy as np
import pytest

import mdpworm as mdp
from mdpworm import errors, numpy_errors
from mdpworm.compiled import has_core

SPINS = {"model": "continuous-time", "group": "SU(3)", "lattice": [4, 4], "mass": 0, "temperature": 1, "mu": 0.5,
         "measure": ["helicity", "reweighting"], "sweeps": 600, "seed": 1}
DENSE = SPINS | {"lattice": [2, 2], "sampling": "multicanonical", "measure": None, "temperature": 0.5, "sweeps": 1500}


def some_deviations(random):
    """Of any shape and scale, with a slow mode, spikes and offsets between the chains of any size."""
    shape = random.choice([1, 2, 3, 4, 7, 40]), random.choice([1, 2, 3, 4, 5, 16, 17, 32, 255, 256, 600])
    slow = random.normal(size=shape).cumsum(axis=1)
    spikes = random.normal(size=shape) * (random.random(shape) < 0.02)
    parts = [random.normal(size=shape), slow, spikes, random.normal(size=(shape[0], 1))]
    deviations = sum(part * 10 ** random.uniform(-2, 1) for part in parts if random.random() < 0.7) + np.zeros(shape)
    if random.random() < 0.3:
        deviations[np.arange(shape[1]) >= random.integers(0, shape[1] + 1, (shape[0], 1))] = np.nan
    return deviations * 10 ** random.uniform(-30, 30)


def test_the_formula_in_numpy_is_the_librarys(monkeypatch):
    random = np.random.default_rng(1)
    cases = [some_deviations(random) for _ in range(1000)] + [np.ones((3, 9)), np.array([[1, np.inf, 2]])]
    assert has_core()
    library = np.array([errors.error_of(case) for case in cases])
    monkeypatch.setattr(errors, "has_core", lambda: False)
    np.testing.assert_allclose([errors.error_of(case) for case in cases], library, rtol=1e-9)
    assert np.isnan(library[:, 0]).any() and (library[:, 0] == 0).any() and (library[:, 0] > 0).sum() > 800


def test_both_find_from_the_same_offset_on_that_chains_disagree():
    random = np.random.default_rng(1)
    for chains, bins in [(2, 4), (2, 30), (4, 20), (9, 200), (300, 16)]:
        noise, offsets = random.normal(size=(chains, bins)), random.normal(size=(chains, 1))
        noise -= noise.mean(axis=1, keepdims=True)
        offsets -= offsets.mean()
        low, high = 1e-3, 1e9
        while high / low > 1 + 1e-6:
            middle = np.sqrt(low * high)
            disagree = numpy_errors._variance_if_chains_disagree(list(noise + middle * offsets))
            low, high = (low, middle) if disagree else (middle, high)
        before, after = (errors.error_of(noise + size * offsets).value for size in (low, high))
        assert [numpy_errors.error(list(noise + size * offsets))[0] for size in (low, high)] == pytest.approx(
            [before, after], rel=1e-9)


def test_a_run_reweighted_to_itself_has_its_own_error():
    """With a sweep in each bin, the table has all that the run's own series has."""
    run, = results = mdp.run(SPINS | {"sweeps": 31, "thermalization": 100, "chains": 8})
    same, = mdp.reweight(results, temperature=[1])
    for name in mdp.power_sums.OBSERVABLES:
        assert same.estimate(name)[:2] == pytest.approx(run.estimate(name)[:2], rel=1e-9), name


def test_a_bound_on_an_error_survives_reweighting():
    run, = results = mdp.run(SPINS | {"mu": 0.01, "temperature": 0.1, "sweeps": 100})
    assert run.fields["observables"]["baryon_density"]["is_bound"]
    same, hotter = mdp.reweight(results, temperature=[0.1, 0.101]).observable("baryon_density").error
    assert same == pytest.approx(run.estimate("baryon_density").error)
    assert same < hotter < 3 * same  # an unseen baryon has fewer hops, and so gains weight


def test_the_first_cumulant_has_the_error_of_the_density():
    point, = mdp.run(DENSE)
    assert mdp.baryon_cumulants(point).error[0] == pytest.approx(4 * point.estimate("baryon_density").error, rel=0.01)


def test_nothing_changes_without_the_compiled_part(monkeypatch):
    spins, dense = mdp.run(SPINS), mdp.run(DENSE | {"mu": [0.4, 0.5, 0.6]})

    def derived():
        reweighted = mdp.reweight(spins, temperature=[0.95, 1, 1.05])
        return [*mdp.covariance(reweighted, "susceptibility").flat, *mdp.covariance(dense, "baryon_mass").flat,
                *mdp.baryon_cumulants(dense[0]).error, *(part.error for part in mdp.lee_yang_zeros(dense[0])[0])]
    library = derived()
    monkeypatch.setattr(errors, "has_core", lambda: False)
    monkeypatch.setattr(errors, "core", None)
    assert np.isfinite(library).all() and derived() == pytest.approx(library, rel=1e-9)
