"""Reweighting, and what the canonical partition functions give, against exact results."""

import csv
import gzip
import json

import numpy as np
import pytest

import mdpworm as mdp

SPINS = {"model": "continuous-time", "group": "SU(3)", "lattice": [2, 2], "mass": 0, "temperature": 1, "mu": 0.5,
         "measure": ["helicity", "reweighting"], "sweeps": 5000, "seed": 1}
DIMERS = SPINS | {"model": "strong-coupling", "lattice": [2, 2, 4], "temperature": None, "gamma": 1.5, "mu": 0.2}
DENSE = SPINS | {"sampling": "multicanonical", "measure": None, "temperature": 0.5, "mu": [0.5, 0.51, 0.6]}


@pytest.mark.parametrize("config, name, sampled, wanted", [
    (SPINS, "temperature", [0.9, 1.2], [0.8, 1, 1.4]), (DIMERS, "gamma", [1.4, 1.6], [1.35, 1.5, 1.7])])
def test_reweighted_values_are_exact(config, name, sampled, wanted):
    along_line = [{name: value, "mu": config["mu"] * (value if name == "temperature" else 1)} for value in sampled]
    results = mdp.reweight(mdp.run(config | {name: None, "mu": None, "points": along_line}), **{name: wanted})
    assert results.values(name) == wanted
    for point in results:
        exact, = mdp.exact(point.parameters)
        assert len(point.observables) == 6 and not point.warnings
        for observable, (mean, error, _) in point.observables.items():
            assert abs(mean - exact.estimate(observable).mean) < 4 * error < 0.25 * mean, (point, observable)


def test_reweighting_keeps_a_runs_own_values_and_says_where_it_ends():
    run = mdp.run(SPINS | {"lattice": [4, 4]})
    same, near, far = results = mdp.reweight(run, temperature=[1, 1.01, 0.3])
    for name in same.observables:
        assert same.estimate(name).mean == pytest.approx(run[0].estimate(name).mean, rel=1e-9)
        assert same.estimate(name).error == pytest.approx(run[0].estimate(name).error, rel=0.4)
    assert np.isnan(far.estimate("susceptibility").mean) and far.diagnostics[0].code == "poor_overlap"
    matrix = mdp.covariance(results, "susceptibility")
    assert matrix[0, 1] > 0.99 * np.sqrt(matrix[0, 0] * matrix[1, 1])
    with pytest.raises(ValueError, match="reweighting"):
        mdp.reweight(mdp.run(SPINS | {"measure": None, "sweeps": 10}), temperature=[1])


def exact_polynomial():
    """Z in powers of the fugacity, from its values at nine mu."""
    mus = np.linspace(-0.4, 0.4, 9)
    z = mdp.exact(DENSE | {"mu": mus}).observable("partition_function").mean
    fugacities = np.exp(6 * mus)
    return np.polynomial.Polynomial(np.linalg.solve(np.vander(fugacities, increasing=True), z * fugacities ** 4))


def test_cumulants_and_zeros_have_true_errors():
    polynomial = exact_polynomial()
    weights = polynomial.coef * np.exp(3.0 * np.arange(9))
    weights /= weights.sum()
    mean = weights @ np.arange(-4, 5)
    m2, m3, m4, m5, m6 = (weights @ (np.arange(-4, 5) - mean) ** order for order in range(2, 7))
    cumulants = [mean, m2, m3, m4 - 3 * m2 ** 2, m5 - 10 * m3 * m2, m6 - 15 * m4 * m2 - 10 * m3 ** 2 + 30 * m2 ** 3]
    zero = min((np.log(root + 0j) / 6 for root in polynomial.roots() if abs(root) > 1 and root.imag > 0), key=np.imag)
    pulls = []
    for seed in range(40):
        point = mdp.run(DENSE | {"sweeps": 1500, "thermalization": 400, "mu": 0.5, "seed": seed})[0]
        found, nearest = mdp.baryon_cumulants(point), mdp.lee_yang_zeros(point)[0]
        assert found.mean[0] == pytest.approx(4 * point.estimate("baryon_density").mean)
        pulls.append([*(found.mean - cumulants) / found.error, (nearest.real.mean - zero.real) / nearest.real.error,
                      (nearest.imaginary.mean - zero.imag) / nearest.imaginary.error])
    assert nearest.imaginary.error < 0.03 * zero.imag
    assert np.sqrt(np.mean(np.square(pulls), axis=0)) == pytest.approx(1, abs=0.4)


def test_points_that_share_chains_are_correlated_in_fits_and_exports(tmp_path):
    results = mdp.run(DENSE | {"temperature": [0.5, 0.6]})
    matrix = mdp.covariance(results, "baryon_density")
    errors = results.observable("baryon_density").error
    assert np.sqrt(np.diag(matrix)) == pytest.approx(errors)
    assert matrix[0, 1] > 0.98 * errors[0] * errors[1] and matrix[0, 3] == 0

    mdp.write_pyerrors(results, tmp_path / "out.json.gz", ["baryon_density"])
    first, second, *_ = (entry["cdata"][0] for entry in json.load(gzip.open(tmp_path / "out.json.gz"))["obsdata"])
    assert first["id"] == second["id"] and np.vdot(first["grad"], second["grad"]) == pytest.approx(matrix[0, 1])
    mdp.write_csv(results, tmp_path / "out.csv")
    with open(tmp_path / "out.csv", encoding="utf-8-sig") as file:
        assert [row["shares_chains"] for row in csv.DictReader(file)] == ["set1"] * 3 + ["set2"] * 3


def test_the_gamma_of_an_anisotropy_is_the_exact_one():
    config = DIMERS | {"group": "U(3)", "mu": None, "gamma": np.linspace(1.3, 1.9, 7), "measure": ["helicity"]}
    gammas = np.linspace(1.3, 1.9, 61)
    exact = np.interp(1, mdp.exact(config | {"gamma": gammas}).observable("charge_variance_ratio").mean, gammas)
    found = mdp.gamma_of_anisotropy(mdp.run(config), 2)
    assert abs(found.value.mean - exact) < 4 * found.value.error < 0.03
    with pytest.raises(ValueError, match="larger gamma"):
        mdp.gamma_of_anisotropy(mdp.run(config | {"gamma": [1, 1.1]}))


def test_world_lines_are_whole_and_give_the_energy():
    config = SPINS | {"lattice": [4], "mass": 0.2, "measure": None}
    sampler, energies = mdp.Sampler(config), []
    for _ in range(3000):
        sampler.sweep()
        state = sampler.configuration()
        for x in range(4):
            _, levels = state.world_lines.history((x,))
            assert levels[0] == levels[-1] and 0 <= levels.min() and levels.max() <= 3
            assert len(levels) == 1 + state.monomers[x] + state.dimers[x, 0] + state.dimers[x - 1, 0]
        energies.append(-(state.monomers.sum() + state.dimers.sum()) / 4)
    found = mdp.estimate(energies)
    assert abs(found.mean - mdp.exact(config)[0].estimate("energy").mean) < 4 * found.error < 0.05


def test_the_report_has_the_critical_point_the_zeros_and_world_lines(mdpworm):
    mdpworm.run({"model": "continuous-time", "group": "U(3)", "lattice": [[4, 4, 4], [6, 6, 6]], "mass": 0, "seed": 1,
                 "temperature": [1.8, 1.9, 2], "measure": ["helicity", "reweighting"], "sweeps": 1000,
                 "configurations": 1})
    mdpworm.run({key: value for key, value in DENSE.items() if value is not None}, out="dense")
    for name, words in (("out", ["The sizes cross at T = 1.", "Configuration 0"]), ("dense", ["nearest is at μ"])):
        done = mdpworm.report(name, "--point", "0")
        assert done.returncode == 0 and done.stderr == ""
        assert all(word in (mdpworm.directory / name / "report.html").read_text() for word in words)
