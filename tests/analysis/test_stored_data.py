"""A point reads its own data or none, and the same data count once."""

import os
import shutil
import warnings

import made_up
import numpy as np
import pytest
from matplotlib.figure import Figure

import mdpworm as mdp
from mdpworm.report.figures import figure_of

QED = {"model": "qed", "lattice": [2, 2], "beta": 0.5, "mass": 0.5, "sweeps": 200, "thermalization": 50, "seed": 1}
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_loaded_point_keeps_its_own_data_when_the_run_changes(mdpworm, monkeypatch):
    config = QED | {"configurations": 2}
    mdpworm.run(config)
    monkeypatch.chdir(mdpworm.directory)
    point, = results = mdp.load("out")
    monkeypatch.chdir(mdpworm.directory / "out")
    monomers = [own.monomers.tolist() for own in mdp.read_configurations(point)]
    mdpworm.run(config | {"mass": [5, 0.5]})
    assert mdp.read_history(point, "condensate").mean == pytest.approx(point.estimate("condensate").mean)
    assert [own.monomers.tolist() for own in mdp.read_configurations(point)] == monomers != []
    mdpworm.run(config | {"mass": [5, 0.5], "sweeps": 400})
    for read in (lambda: mdp.read_history(point, "sign"), lambda: results.save(mdpworm.directory / "copy")):
        with pytest.raises(ValueError, match="load it again"):
            read()
    with pytest.warns(mdp.DoubtfulDataWarning, match="not its histories"):
        mdp.write_pyerrors(results, mdpworm.directory / "out.json")
    os.rename(mdpworm.directory / "out", mdpworm.directory / "moved")
    with pytest.warns(mdp.DoubtfulDataWarning, match="is gone"):
        assert mdp.read_history(point, "sign") is None


@pytest.mark.parametrize("sweeps", [200, 300])
def test_runs_that_start_from_others_are_repeats_by_their_data_and_not_by_a_name(mdpworm, sweeps):
    mdpworm.run(QED | {"seed": 7}, out="s0")
    shutil.copytree(mdpworm.directory / "s0", mdpworm.directory / "copy")
    mdpworm.run(QED | {"start_from": "s0"}, out="first")
    for name, start in (("spelt", "./s0/"), ("copied", "copy")):
        mdpworm.run(QED | {"start_from": start, "sweeps": sweeps}, out=name)
        with pytest.warns(mdp.RepeatedDataWarning):
            assert len(mdp.load(mdpworm.directory / "first", mdpworm.directory / name)) == 1
    shutil.rmtree(mdpworm.directory / "s0")
    mdpworm.run(QED | {"seed": 8}, out="s0")
    mdpworm.run(QED | {"start_from": "s0", "sweeps": sweeps}, out="second")
    both = mdp.load(mdpworm.directory / "first", mdpworm.directory / "second")
    assert len(both) == 2 and mdp.covariance(both, "condensate")[0, 1] == 0


def test_a_misspelt_observable_is_never_silent(tmp_path):
    results = made_up.results(tmp_path, [made_up.point({"pressure": (1, 0.1)}, beta=1),
                                         made_up.point({"sign": (1, 0.1)}, beta=2)])
    for ask in (results[0].estimate, results[0].warnings_about, lambda name: mdp.read_history(results[0], name),
                lambda name: mdp.covariance(results, name),
                lambda name: mdp.write_pyerrors(results, tmp_path / "out.json", [name])):
        with pytest.warns(mdp.NoMatchWarning, match="presure"):
            ask("presure")
    with pytest.raises(ValueError, match="pressure"):
        mdp.plots.scan(Figure().add_subplot(), results, "presure", "beta", log=False)
    assert np.isnan(results[1].estimate("pressure").mean)


@pytest.mark.parametrize("step, count", [(0.1, 3), (-0.1, 7), (0.001, 1000), (1e-7, 3)])
def test_where_forgives_the_rounding_of_arange(tmp_path, step, count):
    start = float(f"{-count * step:.10g}")
    scan = made_up.results(tmp_path, [made_up.point({}, mu=mu) for mu in np.arange(start, 2.5 * step, step)])
    assert [scan.where(mu=mu)[0].index for mu in (0, step)] == [count, count + 1]
    with pytest.warns(mdp.NoMatchWarning):
        scan.where(mu=step / 1e4)


def test_figures_show_lost_signs_as_worst_and_tell_curves_and_warnings_apart(tmp_path):
    results = made_up.results(tmp_path, [
        made_up.point({"delta_f": (0.1, 0.01) if size < 8 else (None, None)}, ["Too short"] * (size == 6),
                      lattice=[size, size], mass=mass) for size in (2, 4, 6, 8) for mass in range(9)])
    scan, fit = Figure().subplots(2)
    mdp.plots.scan(scan, results, "delta_f", "volume")
    assert min(y for line in scan.lines if line.get_marker() == "x" for y in line.get_ydata()) > 0.75
    first, eighth = (scan.containers[place].lines[0] for place in (0, 7))
    assert first.get_marker() != eighth.get_marker() and first.get_linestyle() != eighth.get_linestyle()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mdp.plots.delta_f_fit(fit, results.where(mass=0), mdp.fit_delta_f(results.where(mass=0)))
    assert [own.category for own in caught] == [mdp.DoubtfulDataWarning] and caught[0].filename == __file__
    assert [list(line.get_xdata()) for line in fit.lines if line.get_markerfacecolor() == "white"] == [[1 / 36]]


def test_rows_of_panels_stand_apart():
    figure = figure_of([lambda ax: ax.set_xlabel("β")] * 4, ["title"] * 4)()
    figure.draw_without_rendering()
    upper, lower = figure.axes[0].xaxis.label.get_window_extent(), figure.axes[2].title.get_window_extent()
    assert upper.y0 - lower.y1 > 1.5 * lower.height
