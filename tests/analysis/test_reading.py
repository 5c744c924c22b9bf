import csv
from pathlib import Path

import made_up
import numpy as np
import pytest

import mdpworm as mdp

QED = {"model": "qed", "lattice": [4, 2], "beta": [1, 0.5], "mass": [0.3, 0.6, 1], "sweeps": 1000, "seed": 1}


def test_runs_become_arrays_by_parameter(mdpworm):
    stored = mdpworm.run(QED)["points"]
    mdpworm.run(QED | {"representation": "flux"}, out="flux")
    both = mdp.load(mdpworm.directory / "out", mdpworm.directory / "flux")
    assert both.scanned == ["representation", "beta", "mass"]
    grid = both.where(representation="zero-link", lattice=[4, 2]).grid("sign")
    assert grid.axes == {"beta": [0.5, 1], "mass": [0.3, 0.6, 1]}
    assert grid.mean[1, 2] == stored[2]["observables"]["sign"]["mean"]
    assert grid.error[0, 0] == stored[3]["observables"]["sign"]["error"]
    assert list(both.where(beta=1, mass=1).parameter("volume")) == [8, 8]
    for mistake, advice in ((lambda: both.grid("sign", "beta", "mass"), "fix representation"),
                            (lambda: both.observable("sine"), "sign"), (lambda: both.where(mas=1), "mass")):
        with pytest.raises(ValueError, match=advice):
            mistake()


def test_a_history_gives_back_the_mean_and_the_error(mdpworm):
    mdpworm.run(QED | {"beta": 1, "mass": 0.3, "sweeps": 4099})
    point, = mdp.load(mdpworm.directory / "out")
    history = mdp.read_history(point, "condensate")
    assert (history.sweeps_per_bin, [len(chain) for chain in history.numerators]) == (32, [128] * 4)
    assert history.mean == pytest.approx(point.observables["condensate"].mean, rel=1e-12)
    deviations = np.concatenate(history.deviations())
    assert deviations.std() / len(deviations) ** 0.5 == pytest.approx(point.observables["condensate"].error, rel=0.2)
    assert mdp.read_history(point, "delta_f") is None


def test_the_autocorrelation_of_a_known_process():
    noise, values = np.random.default_rng(1).normal(size=20000), [0]
    for kick in noise:
        values.append(0.7 * values[-1] + kick)
    history = mdp.History([np.array(values)], [np.ones(len(values))], [0], 1, 0)
    assert history.autocorrelation()[:4] == pytest.approx([1, 0.7, 0.49, 0.343], abs=0.03)


def test_stored_series_and_results_of_every_format_open():
    for directory in (Path(__file__).parents[1] / "data").glob("format-*/*"):
        for point in mdp.load(directory):
            if (directory / "tables.h5").exists() and "canonical" in point.fields:
                assert mdp.baryon_cumulants(point).error[0] > 0
            elif (directory / "tables.h5").exists() and "sign_direct" in point.observables:
                assert mdp.covariance(mdp.load(directory), "delta_f")[0, 1] > 0
            elif (directory / "series.h5").exists():
                assert mdp.read_history(point, "sign").mean == pytest.approx(point.observables["sign"].mean)
                assert len(list(mdp.read_configurations(point))) == 2


def test_configurations_keep_the_constraint_by_coordinates(mdpworm):
    mdpworm.run({"model": "strong-coupling", "group": "SU(2)", "lattice": [6, 2, 4], "mass": [0.2, 0.3], "mu": 0.4,
                 "sweeps": 50, "configurations": 5, "seed": 1})
    configurations = list(mdp.read_configurations(mdp.load(mdpworm.directory / "out")[1]))
    assert len(configurations) == 5 and any(config.flavours[0].loops for config in configurations)
    for config in configurations:
        monomers, dimers, loops = config.flavours[0]
        slots = monomers + sum(dimers[..., axis] + np.roll(dimers[..., axis], 1, axis) for axis in range(3))
        for site, _, _ in (link for loop in loops for link in loop.links(config.lattice)):
            slots[site] += 2
        assert slots.shape == (6, 2, 4) and (slots == 2).all()


def test_q_and_r_have_their_gaussian_sizes(mdpworm):
    # With balance 1 at beta = 0, q is unit noise and r adds as much again.
    mdpworm.run(QED | {"lattice": [8, 8, 8], "beta": 0, "mass": 1, "balance": 1, "sweeps": 1, "configurations": 1})
    config, = mdp.read_configurations(mdp.load(mdpworm.directory / "out")[0])
    assert config.r.shape == (8, 8, 8, 3, 2)
    assert [np.mean(np.abs(field) ** 2) for field in (config.q, config.r)] == pytest.approx([2, 4], rel=0.1)


def test_the_fit_of_delta_f_is_weighted_least_squares(tmp_path):
    extents, errors = np.array([4, 8, 16, 32]), np.array([1e-4, 2e-4, 3e-4, 1e-4])
    means = 0.03 + 0.5 / extents ** 2 + np.array([0.01, 1e-4, -2e-4, 1e-4])
    results = made_up.results(tmp_path, [made_up.point({"delta_f": pair}, lattice=[int(extent)] * 2)
                                         for extent, *pair in zip(extents, means, errors)])
    assert not mdp.fit_delta_f(results).is_good
    fit = mdp.fit_delta_f(results, smallest_volume=64)
    line, covariance = np.polyfit(1 / extents[1:] ** 2, means[1:], 1, w=1 / errors[1:], cov="unscaled")
    assert [fit.slope, fit.value.mean, fit.value.error] == pytest.approx([*line, covariance[1, 1] ** 0.5])
    assert fit.is_good and fit.freedom == 1
    with pytest.raises(ValueError, match="two volumes"):
        mdp.fit_delta_f(results, smallest_volume=1000)


@pytest.mark.parametrize("label", ["=1+1", "+x", "-x", "@SUM(A1)", "\t=1", "1e5", 'plain, "with"\nlines β'])
def test_csv_has_the_numbers_and_text_stays_text(tmp_path, label):
    results = made_up.results(tmp_path, [made_up.point({"sign": (-0.1, 1 / 3), "delta_f": (None, None)}, mu=-1)], label)
    mdp.write_csv(results, tmp_path / "table.csv")
    row, = csv.DictReader((tmp_path / "table.csv").open(newline="", encoding="utf-8-sig"))
    assert row["label"] == (label if label.startswith("plain") else "'" + label)
    assert [row[name] for name in ("lattice", "mu", "sign", "delta_f")] == ["4x4", "-1", "-0.1", ""]
    assert float(row["sign_error"]) == 1 / 3
