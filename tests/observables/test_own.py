"""Functions of a user's own means, and the configurations that they come from."""

import dataclasses
import json
import math
import pickle

import numpy as np
import pytest
from agreement import solve

import mdpworm

DENSE = {"model": "qcd", "group": "SU(3)", "lattice": [4, 2, 4], "beta": 2, "mass": 0.1, "mu": 0.5, "seed": 1}


def test_the_errors_of_a_variance_with_signs_and_autocorrelation_are_right():
    random = np.random.default_rng(1)
    pulls = []
    for _ in range(200):
        values = np.repeat(random.normal(3, 1, (2, 500)), 4, axis=1)
        signs = np.where(random.random(values.shape) < 0.2, -1, 1)
        found = mdpworm.estimate({"m": values, "m2": values ** 2}, signs, function=lambda m, m2: m2 - m * m)
        pulls.append((found.mean - 1) / found.error)
    assert 0.85 < np.sqrt(np.mean(np.square(pulls))) < 1.15


def test_a_function_of_a_sampler_s_means_agrees_with_the_solver():
    config = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 0.5, "mu": 0.5, "seed": 1}
    sampler, rows = mdpworm.Sampler(config), []
    for _ in range(10000):
        sampler.sweep()
        state = sampler.configuration()
        rows.append((state.currents[:, 0, 1].sum() / 3, state.sign))
    baryons, signs = np.array(rows).T
    found = mdpworm.estimate({"b": baryons, "b2": baryons ** 2}, signs, function=lambda b, b2: b2 - b * b)
    exact = solve(config)[0].estimate("baryon_susceptibility").mean
    assert abs(found.mean - exact) < 4 * found.error < 0.4 * exact


def test_a_function_takes_masks_and_says_when_it_is_not_finite():
    values = np.random.default_rng(1).normal(0, 1, 1000)
    masked = mdpworm.estimate({"a": np.ma.masked_greater(values, 1), "b": values}, function=lambda a, b: a + b)
    assert masked.mean == pytest.approx(2 * values[values <= 1].mean())
    lost = mdpworm.estimate({"a": values}, function=lambda a: math.log(a))
    assert math.isnan(lost.mean) and lost.diagnostics[0].code == "function_not_finite"
    for wrong in ({"values": {"a": values}}, {"values": values, "function": abs},
                  {"values": {"a": values, "b": values[1:]}, "function": lambda a, b: a}):
        with pytest.raises(ValueError, match="values"):
            mdpworm.estimate(**wrong)


@pytest.mark.parametrize("config", [DENSE, {"model": "qed", "representation": "flux", "flavours": 2, "lattice": [4, 4],
                                            "beta": 2, "mass": 0.1, "mu": 0.5, "seed": 1}])
def test_currents_are_conserved_and_older_files_get_the_same(config, tmp_path):
    point, = mdpworm.run(config | {"sweeps": 50, "configurations": 10}, tmp_path, progress=False)
    currents = [own.currents for own in mdpworm.read_configurations(point)]
    assert np.any(currents)
    for own in currents:
        assert not sum(own[..., axis] - np.roll(own[..., axis], 1, axis) for axis in range(own.ndim - 1)).any()
    file = tmp_path / "configurations.jsonl"
    lines = [json.loads(line) for line in file.read_text().splitlines()]
    file.write_text("".join(json.dumps({name: value for name, value in line.items() if name != "currents"},
                                       separators=(",", ":")) + "\n" for line in lines))
    assert np.array_equal([own.currents for own in mdpworm.read_configurations(point)], currents)


def test_a_sampler_s_configuration_is_a_whole_copy():
    sampler = mdpworm.Sampler(DENSE)
    first, second = sampler.configuration(), pickle.loads(pickle.dumps(sampler.configuration()))
    sampler.sweep(20)
    assert isinstance(first, mdpworm.Configuration) and first.frozen_links == second.frozen_links != []
    for name in ("monomers", "dimers", "currents", "irreps"):
        assert np.array_equal(getattr(first, name), getattr(second, name))
    flipped = dataclasses.replace(first, sign=-first.sign)
    assert flipped.sign == -second.sign and np.array_equal(flipped.monomers, second.monomers)
