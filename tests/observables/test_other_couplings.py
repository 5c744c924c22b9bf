"""Reweighting from the samples of the weight."""

import math

import pytest
from agreement import codes, expect, sample, solve

import mdpworm

QCD = {"model": "qcd", "group": "SU(3)", "lattice": [4, 2], "beta": 2, "mass": 0.3, "mu": 0.3}
STRONG = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 0.3, "mu": 0.2}
SPINS = {"model": "continuous-time", "group": "SU(3)", "lattice": [4], "mass": 0.3, "temperature": 1.0}
QED = {"model": "qed", "lattice": [4, 2], "beta": 0.5, "mass": 0.3}
ASKED = {"measure": ["reweighting"]}


@pytest.mark.parametrize("config, name, value", [
    (QCD, "beta", 2.6), (QCD, "mass", 0.38), (QCD, "gamma", 1.15), (QCD, "mu", 0.4), (QCD | {"mass": 0}, "beta", 1.5),
    (QCD | {"mu": 0, "representation": "determinant"}, "beta", 2.5), (STRONG, "mass", 0.24), (STRONG, "gamma", 0.93),
    (STRONG | {"mu": 0, "mu_imaginary": 0.2, "gamma": 1.5}, "mass", 0.35), (SPINS, "mass", 0.38),
    (SPINS, "temperature", 0.85), (QED, "mass", 0.4), (QED | {"representation": "flux"}, "mass", 0.2)])
def test_a_reweighted_run_agrees_with_the_solver(config, name, value):
    sweeps = 1000 if config.get("representation") == "determinant" else 30000 if config is QED else 6000
    found, = mdpworm.reweight(sample(config | ASKED, sweeps), **{name: [value]})
    exact, = solve(config | {name: value})
    assert len(found.observables) >= 2
    expect(found, {own: exact.observables[own] for own in found.observables}, 0.05, 0.012)


def test_several_runs_serve_together_and_none_serves_far_away():
    results = sample(QCD | ASKED | {"beta": [1, 2]}, 3000)
    between, far = mdpworm.reweight(results, beta=[1.5, 5])
    alone, = mdpworm.reweight(results.where(beta=1), beta=[1.5])
    assert between.estimate("plaquette").error < alone.estimate("plaquette").error
    assert math.isnan(far.estimate("plaquette").mean) and codes(far) == {"poor_overlap"}
    assert codes(mdpworm.reweight(results.where(beta=1), mass=[3])[0]) == {"poor_overlap"}


def test_the_vacuum_is_not_reweighted_into_dense_matter():
    results = sample(STRONG | ASKED | {"lattice": [4, 4, 4, 4], "mass": 0.1, "mu": 0.5}, 300)
    near, beyond = mdpworm.reweight(results, mu=[0.48, 0.66])
    assert near.is_resolved("condensate") and codes(beyond) == {"poor_overlap"}


def test_a_multicanonical_run_is_reweighted_to_any_mu():
    results = sample(STRONG | {"mu": [0, 0.1]}, 3000, sampling="multicanonical")
    found, = mdpworm.reweight(results, mu=[0.5])
    expect(found, solve(STRONG | {"mu": 0.5})[0], 0.1, 0, ["baryon_susceptibility"])


def test_a_long_run_keeps_evenly_spaced_samples_of_all_its_sweeps():
    results = sample(STRONG | ASKED | {"lattice": [2, 2]}, 20000)
    found, = mdpworm.reweight(results, mass=[0.3])
    expect(found, {"condensate": results[0].observables["condensate"]}, 0.02)


@pytest.mark.parametrize("config, name, cause", [(QCD, "beta", "lacks"), (QED | ASKED, "beta", "mass only"),
                                                 (QCD | ASKED | {"mu": 0, "representation": "determinant"}, "mass",
                                                  "beta only"), (STRONG | ASKED, "beta", "has no beta")])
def test_what_cannot_be_reweighted_is_refused(config, name, cause):
    with pytest.raises(ValueError, match=cause):
        mdpworm.reweight(sample(config, 5), **{name: [1]})
