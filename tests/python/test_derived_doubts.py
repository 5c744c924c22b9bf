"""What Python derives from results is right, or else it warns."""

import gc
import itertools
import multiprocessing
import pickle
import warnings

import h5py
import numpy as np
import pandas
import pytest

import mdpworm as mdp
from mdpworm.phases import onset_of_matter

SPINS = {"model": "continuous-time", "group": "SU(3)", "lattice": [2, 2], "mass": 0, "temperature": 1, "mu": 0.5,
         "measure": ["reweighting"], "sweeps": 2000, "seed": 1}
DENSE = SPINS | {"sampling": "multicanonical", "measure": None, "temperature": 0.5, "mu": [0.5, 0.51]}
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("mu", [2, 3, 4])
def test_a_full_lattice_is_reweighted_only_as_far_as_it_is_right(mu):
    near, *others = mdp.reweight(mdp.run(SPINS | {"mu": mu}), temperature=[0.9, 0.6, 0.4, 0.3, 0.2])
    assert not near.warnings and others[-1].diagnostics[0].code == "poor_overlap"
    for point in (point for point in (near, *others) if not point.warnings):
        exact, = mdp.exact(point.parameters)
        for name, (mean, error, _) in point.observables.items():
            assert abs(mean - exact.estimate(name).mean) < 4 * error, (point, name)


def test_reweighting_does_not_cross_a_transition_that_the_run_never_saw():
    """The run's hops overlap well with those of dense matter at 0.69, but there the vacuum has taken over."""
    run = mdp.run(SPINS | {"lattice": [4, 4, 4], "temperature": 0.8, "mu": 0.864, "start": "full"})
    colder, hotter = mdp.reweight(run, temperature=[0.69, 0.9])
    assert not run[0].warnings and not hotter.warnings and colder.diagnostics[0].code == "poor_overlap"


@pytest.mark.parametrize("config", [{"lattice": [4, 4, 4], "temperature": 0.5, "mu": 0.76, "start": "full"}, {
    "model": "strong-coupling", "lattice": [4, 4, 4, 8], "temperature": None, "gamma": 1.2, "mu": 0.45}])
def test_the_transition_is_where_the_library_expects_it(config):
    point, = mdp.run(SPINS | config | {"sweeps": 2, "thermalization": 1})
    assert f"near |mu| = {onset_of_matter(point.parameters):.2f}" in " ".join(point.warnings)


@pytest.mark.filterwarnings("default")
def test_the_weights_are_those_of_pymbar():
    """For one run they are the same. MBAR joins several in another way, and must agree well within the error."""
    import pymbar  # here, for it warns when it is imported
    sampled, wanted = [0.9, 1.1], [0.85, 1, 1.15]
    results = mdp.run(SPINS | {"temperature": None, "mu": None, "sweeps": 1000,
                               "points": [{"temperature": own, "mu": own / 2} for own in sampled]})
    with h5py.File(results[0].run.directory / "tables.h5") as file:
        tables = [(np.array(own["passes/labels"][:].tobytes().split(), dtype=float),
                   *(np.nansum(own[f"{name}/values"], axis=(1, 2)) for name in ("passes", "baryon_density")))
                  for own in (file["0"], file["1"])]
    for count in (1, 2):
        powers, passes, sums = (np.concatenate(column) for column in zip(*tables[:count]))
        hops, densities = (np.repeat(own, passes.astype(int)) for own in (powers, sums / np.maximum(passes, 1)))
        mbar = pymbar.MBAR(np.outer(np.log(sampled[:count] + wanted[:count + 1]), hops),
                           [int(own[1].sum()) for own in tables[:count]] + [0] * (count + 1))
        mean, error, _ = mdp.reweight(mdp.Results(results.points[:count]),
                                      temperature=wanted[:count + 1]).observable("baryon_density")
        assert (abs(densities @ mbar.W_nk[:, count:] - mean) < (1e-7 if count == 1 else error)).all()


def test_a_critical_point_outside_the_scan_is_not_trusted():
    scan = mdp.run(SPINS | {"group": "U(3)", "mu": None, "lattice": [[4, 4, 4], [6, 6, 6]], "measure": ["helicity"],
                            "temperature": [1, 1.1, 1.2, 1.7, 1.85, 2, 3, 3.5, 4], "sweeps": 300})
    cold, critical, hot = (mdp.Results(point for point in scan if low <= point.parameter("temperature") < high)
                           for low, high in itertools.pairwise([1, 1.5, 2.5, 5]))
    for within_one_phase in (cold, hot):
        with pytest.warns(mdp.DoubtfulDataWarning, match="Do not trust"):
            assert not mdp.fit_critical_point(within_one_phase).is_good
    fit = mdp.fit_critical_point(critical)
    assert fit.is_good and abs(fit.value.mean - 1.88) < 0.05


def test_a_farther_zero_does_not_stand_in_for_one_that_unresolved_signs_hide():
    point, = mdp.run(DENSE | {"lattice": [4, 4], "temperature": 1, "mu": 1, "sweeps": 4000})
    nearest, _ = mdp.lee_yang_zeros(point, 2)
    for row in point.fields["canonical"][1::3]:
        known, row["log_z"] = row["log_z"], {}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = mdp.lee_yang_zeros(point, 1)
        assert abs(found[0].real.mean - nearest.real.mean) < 2 * found[0].real.error if found else caught
        row["log_z"] = known


def test_integrated_points_are_correlated_through_their_rungs():
    config = {"model": "qed", "lattice": [2, 2], "beta": 1, "mass": [0.1, 0.12], "sign_method": "integration",
              "sweeps": 100, "chains": 2, "seed": 1}
    results = mdp.Results([*mdp.run(config), *mdp.run(config | {"seed": 2, "mass": 0.1})])
    for name in ("delta_f", "log_sign"):
        errors = results.observable(name).error
        correlation = mdp.covariance(results, name) / np.outer(errors, errors)
        assert np.diag(correlation) == pytest.approx(1) and correlation[0, 1] > 0.9 and correlation[0, 2] == 0
    (results[0].run.directory / "tables.h5").unlink()
    with pytest.warns(mdp.DoubtfulDataWarning, match="2 points share chains"):
        mdp.covariance(results, "delta_f")


def test_results_from_a_pool_bring_their_files(tmp_path):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        first, second = pool.map(mdp.run, [DENSE, DENSE | {"seed": 2}])
    errors = first.observable("baryon_density").error
    assert mdp.covariance(first, "baryon_density")[0, 1] > 0.98 * errors.prod()
    assert mdp.merge(first, second)[0].fields["sweeps"] == 2 * first[0].fields["sweeps"]
    first.save(tmp_path / "kept")
    (tmp_path / "usual").mkdir()
    assert (tmp_path / "kept").stat().st_mode == (tmp_path / "usual").stat().st_mode
    assert pickle.loads(pickle.dumps(mdp.load(tmp_path / "kept")))[0].run.directory == tmp_path / "kept"
    place = first[0].run.directory
    del first
    gc.collect()
    assert not place.exists()


def test_masked_samples_are_left_out():
    random = np.random.default_rng(1)
    values, signs, hidden = random.normal(size=(2, 400)), np.ones((2, 400)), random.random((2, 400)) < 0.2
    values[hidden] = 1e6
    masked, kept = np.ma.masked_array(values, hidden), [row[~mask] for row, mask in zip(values, hidden)]
    for found in (mdp.estimate(masked), mdp.estimate(list(masked), signs),
                  mdp.estimate(values, np.ma.masked_array(signs, hidden))):
        assert found[:3] == mdp.estimate(kept)[:3]
    assert mdp.estimate(masked[0])[:3] == mdp.estimate(list(masked[0]))[:3] == mdp.estimate(kept[0])[:3]


def test_a_config_takes_long_doubles_and_columns_of_pandas():
    results = mdp.exact({"model": "qed", "lattice": pandas.Series([2, 2]), "beta": np.longdouble(0.5),
                         "mass": pandas.Series(np.array([1, 2], np.longdouble), index=[5, 3])})
    assert (results.values("beta"), results.values("mass")) == ([0.5], [1, 2])
    with pytest.raises(ValueError, match="cannot hold"):
        mdp.exact({"model": "qed", "lattice": [2, 2], "beta": np.clongdouble(1), "mass": 1})
