import os
import signal
import threading

import numpy as np
import pytest

import mdpworm as mdp

SU3 = {"model": "strong-coupling", "group": "SU(3)", "lattice": [2, 2, 4], "mass": 0.2, "mu": 0.55, "seed": 1}


def test_the_condensate_by_hand_is_the_exact_one():
    values, signs = np.zeros((2, 4, 5000))
    for chain in range(4):
        sampler = mdp.Sampler(SU3, chain)
        for i in range(5000):
            sampler.sweep(2)
            configuration = sampler.configuration()
            values[chain, i], signs[chain, i] = configuration.monomers.mean() / 0.4, configuration.sign
    found, exact = mdp.estimate(values, signs), mdp.exact(SU3)[0]
    assert abs(found.mean - exact.estimate("condensate").mean) < 4 * found.error < 0.06 and not found.warnings
    assert abs(found.sign.mean - exact.estimate("sign").mean) < 4 * found.sign.error < 1 - found.sign.mean


@pytest.mark.parametrize("config", [
    SU3, SU3 | {"model": "qcd", "beta": 2}, {"model": "qed", "lattice": [4, 2], "beta": 1, "mass": 0.2, "seed": 1},
    SU3 | {"model": "continuous-time", "flavours": 2, "temperature": 1, "mu_isospin": 0.2},
    {"model": "qed", "representation": "flux", "flavours": 2, "lattice": [2, 4], "beta": 1, "mass": 0.2, "seed": 1}])
def test_it_is_the_chain_of_a_run(config):
    config = config | {"sweeps": 60, "chains": 1, "configurations": 1}
    point, = mdp.run(config)
    sampler = mdp.Sampler(config)
    sampler.sweep(60)
    assert sampler.results()[0].fields == point.fields
    written, = mdp.read_configurations(point)
    np.testing.assert_equal(vars(sampler.configuration()), vars(written))
    assert sampler.configuration().flavours[0].dimers.dtype == written.flavours[0].dimers.dtype


def test_it_goes_on_after_ctrl_c():
    sampler = mdp.Sampler(SU3)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        sampler.sweep(10 ** 12)
    before = sampler.sweeps
    sampler.sweep(3)
    assert sampler.sweeps == before + 3 == sampler.results()[0].fields["sweeps"]


def test_a_series_gets_the_error_of_a_run():
    point, = mdp.run(SU3 | {"sweeps": 3000, "bins": 4000})
    history = mdp.read_history(point, "baryon_density_abs")
    found = mdp.estimate([a / b for a, b in zip(history.numerators, history.denominators)])
    assert found[:3] == pytest.approx(point.estimate("baryon_density_abs"), rel=1e-6)
    # By eye, the error of ever larger bins levels off there.
    assert history.binned_error() < 0.8 * found.error
    assert history.rebinned(100).binned_error() == pytest.approx(found.error, rel=0.25)


def test_a_series_gets_the_warnings_of_a_run():
    noise = np.random.default_rng(1).normal(size=(4, 2000))

    def codes(*series):
        return {diagnostic.code for diagnostic in mdp.estimate(*series).diagnostics}
    assert codes(noise) == set()
    assert "chains_disagree" in codes(noise + [[0], [0], [0], [1]])
    assert "series_drifts" in codes(noise + np.exp(-np.arange(2000) / 300))
    assert "run_too_short" in codes(noise[0].cumsum())
    assert codes(np.ones(1000)) == {"series_constant"}
    assert "sign_unresolved" in codes(noise, np.sign(noise[::-1]))
    assert np.isnan(mdp.estimate(noise, np.sign(noise[::-1])).mean)


@pytest.mark.parametrize("call, cause", [
    (lambda: mdp.estimate([]), "no values"), (lambda: mdp.estimate([1, np.nan]), "finite"),
    (lambda: mdp.estimate([1, 2], [1]), "same shape"), (lambda: mdp.estimate([1j, 2]), "real"),
    (lambda: mdp.estimate(np.ones((100, 3))), "a chain is a row"), (lambda: mdp.estimate(3), "list"),
    (lambda: mdp.Sampler(SU3 | {"mass": [0, 1]}), "one point"), (lambda: mdp.Sampler(SU3).sweep(-1), "sweeps"),
    (lambda: mdp.Sampler(SU3).results(), "sweep first"),
    (lambda: mdp.Sampler({"model": "gauge", "group": "U(1)", "lattice": [2, 2], "beta": 1}).configuration(), "gauge")])
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
