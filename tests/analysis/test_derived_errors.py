"""Errors and covariances from tables whose autocorrelation is known. They need no compiled part."""

import gzip
import json

import h5py
import numpy as np
import pytest
from made_up import point, results

import mdpworm as mdp
from mdpworm.least_squares import least_squares
from mdpworm.noise import as_matrix, with_noise


def process(random, shape, memory):
    """Of variance 1, with the autocorrelation memory^t along the last axis."""
    values = random.normal(size=shape)
    for t in range(1, shape[-1]):
        values[..., t] = memory * values[..., t - 1] + np.sqrt(1 - memory ** 2) * values[..., t]
    return values


def variance_of_mean(chains, bins, memory):
    return (memory ** abs(np.subtract.outer(np.arange(bins), np.arange(bins)))).mean() / chains


def noise_of_mean(values):
    return {("chains", ""): (values - values.mean()) / values.size}


def run_with_tables(directory, susceptibilities):
    """Its configurations all have one power of the coupling. The values are by chain and bin."""
    found = results(directory, [point({"susceptibility": (susceptibilities.mean(), 1)}, temperature=1, mu=0)])
    with h5py.File(directory / "tables.h5", "w") as file:
        file.attrs["format"], file["0/first"] = 1, [0]
        ones = np.ones_like(susceptibilities)
        for name, values in (("passes", ones), ("sign", ones), ("susceptibility", susceptibilities)):
            file[f"0/{name}/values"], file[f"0/{name}/labels"] = values[None], np.frombuffer(b"0", np.uint8)
    return found


def test_reweighted_errors_allow_for_a_memory_of_several_bins(tmp_path):
    """In 32 blocks of four bins, these errors would be two thirds of the true one."""
    runs = 10 + process(np.random.default_rng(1), (60, 4, 32), 0.75)
    errors = [mdp.reweight(run_with_tables(tmp_path, run), temperature=[1])[0].estimate("susceptibility").error
              for run in runs]
    assert np.sqrt(np.mean(np.square(errors)) / variance_of_mean(4, 32, 0.75)) == pytest.approx(1, abs=0.15)


def test_reweighted_errors_have_the_scatter_of_chains_that_disagree(tmp_path):
    values = np.array([[1], [1], [2], [2]]) + 0.01 * np.random.default_rng(1).normal(size=(4, 32))
    reweighted = mdp.reweight(run_with_tables(tmp_path, values), temperature=[1, 2])
    scatter = values.mean(axis=1).std(ddof=1) / 2 * np.array([1, 0.5])
    assert reweighted.observable("susceptibility").error == pytest.approx(scatter, rel=0.01)
    assert mdp.covariance(reweighted, "susceptibility") == pytest.approx(np.outer(scatter, scatter), rel=0.02)


def test_a_fitted_parameter_has_the_autocorrelation_of_its_own():
    """The points' noise is mostly fast and common to all, and that of their slope is small and slow."""
    random, x = np.random.default_rng(1), np.linspace(-1, 1, 5)
    errors = []
    for fast, slow in zip(random.normal(size=(100, 4, 32)), process(random, (100, 4, 32), 0.75)):
        values = [fast + 0.1 * own * slow for own in x]
        errors.append(least_squares(lambda line: line[0] + line[1] * x, [0, 0], np.mean(values, axis=(1, 2)),
                                    [noise_of_mean(own) for own in values]).estimate(1).error)
    assert np.sqrt(np.mean(np.square(errors)) / variance_of_mean(4, 32, 0.75)) == pytest.approx(0.1, rel=0.15)


def test_covariances_have_the_quoted_errors_and_the_correlation_of_the_means():
    """Bin by bin these two are uncorrelated, but the part that they share is the slow one."""
    random, correlations = np.random.default_rng(1), []
    for fast, slow in zip(random.normal(size=(100, 4, 32)), process(random, (100, 4, 32), 0.75)):
        noises = [noise_of_mean(values) for values in (slow + fast, slow - fast, fast, 0 * fast)]
        matrix = as_matrix(noises) @ as_matrix(noises).T
        assert np.sqrt(np.diag(matrix)) == pytest.approx([with_noise(0, noise).error for noise in noises])
        assert np.linalg.eigvalsh(matrix).min() > -1e-12
        correlations.append(matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1]))
    ratio = variance_of_mean(4, 32, 0.75) / variance_of_mean(4, 32, 0)
    assert np.mean(correlations) == pytest.approx((ratio - 1) / (ratio + 1), abs=0.2)


def test_an_export_of_many_points_stays_small_and_keeps_their_covariance(tmp_path):
    run = run_with_tables(tmp_path, 10 + np.random.default_rng(1).normal(size=(40, 32)))
    reweighted = mdp.reweight(run, temperature=np.linspace(1, 2, 50))
    mdp.write_pyerrors(reweighted, tmp_path / "out.json.gz")
    entries = json.loads(gzip.decompress((tmp_path / "out.json.gz").read_bytes()))["obsdata"]
    assert len({own["id"] for entry in entries for own in entry["cdata"]}) == 1
    gradients = np.array([np.ravel(entry["cdata"][0]["grad"]) for entry in entries])
    assert gradients.shape == (50, 32)
    assert gradients @ gradients.T == pytest.approx(mdp.covariance(reweighted, "susceptibility"))
