"""A run's thermalization is raised, its length is cut, and its states start another."""

import shutil

import numpy as np
import pytest

import mdpworm as mdp

SU3 = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 0.1, "mu": 0.2, "chains": 2, "seed": 1,
       "sweeps": 3000}
QED = {"model": "qed", "lattice": [4, 4], "beta": 1, "mass": 0.3, "chains": 2, "seed": 1, "sweeps": 100}


def fields(results):
    return [point.fields for point in results]


@pytest.mark.parametrize("first", [0, 100, None])
def test_more_thermalization_drops_the_early_bins_and_makes_up_for_them(tmp_path, first):
    config = SU3 | {"thermalization": first, "bins": 10000, "configurations": 20}
    before, = mdp.run(config, tmp_path)
    old = mdp.read_history(before, "condensate").numerators[1]
    after, = mdp.run(config | {"thermalization": 1500}, tmp_path)
    dropped = (after.fields["thermalization_sweeps"] - before.fields["thermalization_sweeps"]) // 2
    assert 1500 <= after.fields["thermalization_sweeps"] // 2 < 1532 and after.fields["sweeps"] == 6000
    history = mdp.read_history(after, "condensate")
    assert np.array_equal(history.numerators[1][:3000 - dropped], old[dropped:])
    assert history.mean == pytest.approx(after.estimate("condensate").mean, rel=1e-12)
    assert len(list(mdp.read_configurations(after))) == 20 - 2 * (dropped // 300)
    assert fields(mdp.run(after.run.provenance["config"])) == [after.fields]
    assert fields(mdp.run(config | {"thermalization": 1500}, tmp_path)) == [after.fields]
    assert fields(mdp.merge(tmp_path)) == [after.fields]
    with pytest.raises(ValueError, match='"thermalization" is 1500 there and 1400 here'):
        mdp.run(config | {"thermalization": 1400}, tmp_path)


@pytest.mark.parametrize("length", [{"sampling": "multicanonical"}, {"sweeps": None, "seconds": 0.2},
                                    {"sweeps": None, "precision": {"condensate": 0.01}}])
def test_every_kind_of_run_takes_more_thermalization(tmp_path, length):
    before, = mdp.run(SU3 | length, tmp_path)
    wanted = before.fields["thermalization_sweeps"] // 2 + before.fields["sweeps"] // 6
    after, = mdp.run(SU3 | length | {"thermalization": wanted}, tmp_path)
    assert after.fields["thermalization_sweeps"] >= 2 * wanted and after.fields["sweeps"] > before.fields["sweeps"] / 3
    mean, error, _ = after.estimate("condensate")
    assert not after.run.partial and abs(mean - mdp.exact(SU3)[0].estimate("condensate").mean) < 4 * error < 0.2


@pytest.mark.parametrize("config, thermalization", [
    (SU3 | {"configurations": 4}, 5000), (QED | {"representation": "determinant", "thermalization": 0}, 50)])
def test_chains_with_nothing_worth_keeping_begin_again(tmp_path, config, thermalization):
    mdp.run(config, tmp_path)
    config = config | {"thermalization": thermalization}
    assert fields(mdp.run(config, tmp_path)) == fields(mdp.run(config))
    assert len(list(tmp_path.glob("checkpoints/*.h5"))) == 1


def test_a_run_is_cut_short_and_keeps_all_that_it_has(mdpworm):
    endless = SU3 | {"sweeps": 10 ** 12, "thermalization": 50, "configurations": 4}
    stopped = mdpworm("run", mdpworm.write(endless), "-o", "out", "--time-limit", "0:01", "--threads", "1")
    assert stopped.returncode == 75
    done = mdpworm.result()["points"][0]["sweeps"]
    mdpworm.run(endless | {"sweeps": 100})
    point, = mdp.load(mdpworm.directory / "out")
    assert not point.run.partial and done + 100 <= point.fields["sweeps"] <= done + 102
    assert mdp.read_history(point, "sign").mean == pytest.approx(point.estimate("sign").mean, rel=1e-12)
    assert len(list(mdp.read_configurations(point))) == 4


@pytest.mark.parametrize("key, too_much, enough", [("sweeps", 10 ** 12, 500), ("seconds", "2d", 0.1)])
def test_cutting_short_also_ends_the_default_thermalization(tmp_path, key, too_much, enough):
    config = SU3 | {"sweeps": None}
    assert mdp.run(config | {key: too_much}, tmp_path, time_limit=0.05)[0].fields["sweeps"] == 0
    assert not mdp.run(config | {key: enough}, tmp_path, time_limit=60)[0].run.partial


@pytest.mark.parametrize("config, change", [
    (SU3 | {"mass": 0}, {"mass": 0.2, "gamma": 1.2}), (SU3 | {"sampling": "multicanonical"}, {"mass": 0.2}),
    (SU3 | {"model": "qcd", "lattice": [2, 4], "beta": 0, "sweeps": 1000}, {"beta": 1}),
    (SU3 | {"model": "qcd", "lattice": [2, 4], "beta": 2, "sweeps": 1000}, {"beta": 1, "mu": 0}),
    (SU3 | {"model": "continuous-time", "lattice": [4], "temperature": 0.3}, {"temperature": 0.8, "mass": 0.3}),
    (QED | {"sweeps": 1000}, {"beta": 0.5}), (QED | {"representation": "flux", "sweeps": 1000}, {"beta": 2}),
    (QED | {"representation": "determinant", "sweeps": 300}, {"mass": 0.2})])
def test_a_start_from_other_couplings_gives_exact_values(tmp_path, config, change):
    mdp.run(config | {"sweeps": 20}, tmp_path)
    point, = mdp.run(config | change | {"start_from": tmp_path, "chains": 3})
    exact, = mdp.exact(config | change)
    for name in {"condensate", "plaquette"} & point.observables.keys():
        mean, error, _ = point.estimate(name)
        assert abs(mean - exact.estimate(name).mean) < 4 * error < 0.25
    assert "inherited_sweeps" not in point.fields


def test_a_start_carries_the_nearest_phase_and_needs_its_source_only_once(tmp_path):
    cold = SU3 | {"lattice": [4, 4, 4, 4], "sweeps": 20, "thermalization": 0, "mu": 0.7}
    mdp.run(cold | {"mu": None, "points": [{"mu": 0.1}, {"mu": 1.2, "start": "full"}]}, tmp_path / "first")
    later = cold | {"start_from": tmp_path / "first"}
    assert mdp.run(cold).observable("baryon_density_abs").mean < 0.2
    assert mdp.run(later, tmp_path / "second").observable("baryon_density_abs").mean > 0.9
    assert sum(len(loop.steps) for loop in mdp.Sampler(later).configuration().loops) > 230
    longer = fields(mdp.run(later | {"sweeps": 40}))
    shutil.rmtree(tmp_path / "first")
    assert fields(mdp.run(later | {"sweeps": 40}, tmp_path / "second")) == longer


def test_a_thermalized_start_needs_no_thermalization_and_has_its_own_random_numbers(tmp_path):
    gauge = {"model": "gauge", "group": "SU(2)", "lattice": [4, 4], "beta": 2, "sweeps": 300, "seed": 1}
    mdp.run(gauge, tmp_path)
    first, second = (mdp.run(gauge | {"start_from": tmp_path, "thermalization": 0, "seed": seed})[0] for seed in (1, 2))
    assert not first.warnings and first.fields["thermalization_sweeps"] == 0 < first.fields["inherited_sweeps"]
    assert first.estimate("plaquette") != second.estimate("plaquette")
    assert len(mdp.load(tmp_path, first.run.directory)) == 2


@pytest.mark.parametrize("change, cause", [
    ({"lattice": [4, 6]}, '"lattice" is [4,4] there'), ({"mass": 0}, "no weight"), ({"group": "U(3)"}, '"group"'),
    ({"model": "qcd", "beta": 1}, '"model"'), ({"start_from": "nowhere"}, "no checkpoints")])
def test_a_start_that_does_not_fit_is_refused(mdpworm, change, cause):
    mdpworm.run(SU3 | {"sweeps": 10}, out="first")
    for command in ("run", "check"):
        done = mdpworm(command, mdpworm.write(SU3 | {"start_from": "first"} | change))
        assert done.returncode == 2 and cause in done.stderr and not (mdpworm.directory / "results").exists()
