"""The mechanics of "precision". tests/physics has its statistics."""

import pytest

import mdpworm as mdp

SU3 = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": [0.05, 0.5], "mu": 0.2, "seed": 1,
       "precision": {"condensate": 0.005}}
INTEGRATED = {"model": "qed", "lattice": [4, 2], "beta": 1, "mass": 0.2, "sign_method": "integration", "seed": 1,
              "thermalization": 50, "precision": {"delta_f": 0.02}}


def fields(results):
    return [point.fields for point in results]


@pytest.mark.parametrize("config", [
    SU3 | {"configurations": 8}, INTEGRATED,
    SU3 | {"sampling": "multicanonical", "mu": [0.2, 0.4], "precision": {"baryon_mass": 0.005, "condensate": 0.01}},
    {"model": "continuous-time", "group": "SU(3)", "lattice": [4, 4, 2], "temperature": 0.7, "mass": 0, "chains": 1,
     "sampling": "multicanonical", "precision": {"baryon_mass": 0.1}, "seed": 1}])
def test_it_is_reached_with_the_same_numbers_however_it_is_run(mdpworm, three_ranks, config):
    alone = mdp.run(config, threads=1)
    for name, target in config["precision"].items():
        mean, error, _ = alone.observable(name)
        assert (error <= target * mean).all()
    assert len(list(mdp.read_configurations(alone[0]))) == config.get("configurations", 0)
    assert mdpworm.run(config, launcher=three_ranks)["points"] == fields(alone)
    limit = 0.01
    while (stopped := mdp.run(config, mdpworm.directory / "stopped", 3, time_limit=limit))[0].run.partial:
        limit *= 1.5
        assert mdpworm("status", "stopped").stdout.startswith("Stopped")
    assert fields(stopped) == fields(alone)


def test_each_point_gets_the_time_that_it_needs():
    light, heavy = mdp.run(SU3)
    assert light.fields["sweeps"] > 5 * heavy.fields["sweeps"]
    assert mdp.run(SU3 | {"mass": 0.5})[0].fields == heavy.fields


def test_a_tightened_run_ends_where_a_new_one_would(tmp_path):
    for change in ({"precision": {"condensate": 0.02}}, {"sweeps": 3000}, {"sweeps": 10 ** 9}):
        assert fields(mdp.run(SU3 | change, tmp_path)) == fields(mdp.run(SU3 | change))


def test_it_can_be_added_to_a_trial(tmp_path):
    mdp.run(SU3 | {"precision": None, "sweeps": 3000}, tmp_path)
    mean, error, _ = mdp.run(SU3, tmp_path).observable("condensate")
    assert (error <= 0.005 * mean).all()


@pytest.mark.parametrize("cap", [{"sweeps": 1000}, {"seconds": 0.2}])
def test_the_cap_ends_it_with_a_warning(cap):
    point, = mdp.run(SU3 | cap | {"mass": 0.1, "mu": 0, "configurations": 4,
                                  "precision": {"baryon_density": 0.01, "sign": 0.5, "condensate": 1e-6}})
    missed, = (found for found in point.diagnostics if found.code == "precision_not_reached")
    assert missed.observables == ("baryon_density", "condensate") and f'Raise "{next(iter(cap))}"' in missed.message
    assert not point.run.partial and len(list(mdp.read_configurations(point))) == 4
    assert "seconds" in cap or point.fields["sweeps"] == 4000
