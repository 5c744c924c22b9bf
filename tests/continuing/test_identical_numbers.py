"""However a run is interrupted, extended or spread, its numbers are those of a run left alone."""

import random
import signal
import time

import h5py
import pytest

# Each takes about a second.
MODELS = {
    "mesons": {"model": "strong-coupling", "group": "U(3)", "lattice": [6, 6], "mass": [0, 0.1], "sweeps": 60000},
    "baryons": {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4, 4], "mass": 0.1, "mu": [0.3, 0.6],
                "sweeps": 24000},
    "multicanonical": {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 2, 4], "mass": [0, 0.1],
                       "mu": [0.3, 0.6], "sampling": "multicanonical", "measure": ["correlator"], "sweeps": 5000},
    "qcd": {"model": "qcd", "group": "SU(3)", "lattice": [4, 2, 2], "beta": 1, "mass": [0, 0.2], "mu": 0.3,
            "sweeps": 2400},
    "world-lines": {"model": "continuous-time", "group": "SU(3)", "lattice": [4, 4], "temperature": 0.6,
                    "mass": [0, 0.2], "mu": 0.5, "measure": ["correlator", "helicity"], "sweeps": 6000},
    # The colder point's sites fade.
    "isospin": {"model": "continuous-time", "group": "SU(3)", "flavours": 2, "lattice": [2, 2], "mass": 0.1, "mu": 0.5,
                "temperature": [0.4, 1], "mu_isospin": 0.2, "measure": ["correlator", "helicity"], "sweeps": 3000},
    "two-flavours": {"model": "qed", "representation": "flux", "flavours": 2, "lattice": [4, 4], "beta": [0, 1],
                     "mass": 0.1, "mu": 0.4, "sweeps": 2400},
    "zero-link": {"model": "qed", "lattice": [4, 4], "beta": [0.3, 2], "mass": 0.3, "sweeps": 4000},
    "flux": {"model": "qed", "representation": "flux", "lattice": [4, 4, 2], "beta": 1, "mass": [0, 0.3],
             "sweeps": 5000},
    "integration": {"model": "qed", "sign_method": "integration", "lattice": [4, 2], "beta": 1, "mass": 1.5,
                    "sweeps": 600},
    "determinant": {"model": "qcd", "representation": "determinant", "group": ["U(1)", "SU(2)"], "lattice": [4, 4],
                    "beta": 2, "mass": 0.2, "sweeps": 300},
    # The flux sign is lost, so later rounds add a ladder in the determinant.
    "rounds": {"model": "qed", "sign_method": "integration", "lattice": [4, 4, 2], "beta": 3, "mass": 0.5,
               "sweeps": 24},
    "expansion": {"model": "qed", "sign_method": "expansion", "lattice": [12, 12], "beta": [0.01, 0.3], "mass": 0.3,
                  "sweeps": 400},
    "gauge": {"model": "gauge", "group": ["U(1)", "U(2)", "SU(3)"], "lattice": [4, 3], "beta": 4, "sweeps": 400,
              "representation": ["four-link", "two-link", "one-link", "zero-link"]},
}
# A kill tries all that a model saves. Signals, extensions and ranks add only what the runner and the methods do.
ONE_OF_EACH_METHOD = ("baryons", "multicanonical", "integration", "rounds", "expansion")
every_method = pytest.mark.parametrize("config", [
    pytest.param(name, marks=() if name in ONE_OF_EACH_METHOD else pytest.mark.slow) for name in MODELS], indirect=True)
every_model = pytest.mark.parametrize("config", MODELS, indirect=True)


@pytest.fixture
def config(request):
    config = MODELS[request.param] | {"chains": 3, "seed": 3}
    config["thermalization"] = config["sweeps"] // 4
    writes_none = request.param in ("gauge", "multicanonical", "determinant", "rounds")
    return config if writes_none else config | {"configurations": 60}


def contents(mdpworm, out):
    result = mdpworm.result(out)
    assert not result["partial"]
    configurations = mdpworm.directory / out / "configurations.jsonl"
    with h5py.File(mdpworm.directory / out / "series.h5") as series:
        histories = {name: {part: data[:].tobytes() for part, data in group.items()} for name, group in series.items()}
    return result["points"], histories, configurations.read_text() if configurations.exists() else None


LEFT_ALONE = {}


def left_alone(mdpworm, config):
    if str(config) not in LEFT_ALONE:
        mdpworm.run(config, out="alone")
        LEFT_ALONE[str(config)] = contents(mdpworm, "alone")
    return LEFT_ALONE[str(config)]


@every_model
def test_killed_at_random_moments(mdpworm, config):
    moments = random.Random(1)
    kills = 0
    while kills < 25:
        known = mdpworm.checkpoints()
        process = mdpworm.start(config, "--checkpoint-every", "0.005", "--threads", str(1 + kills % 2))
        if kills % 4 != 0:
            mdpworm.await_checkpoint(process, known)
        time.sleep(moments.uniform(0, 0.03))
        process.kill()
        if process.wait() == 0:
            break
        assert process.returncode == -signal.SIGKILL, process.stderr.read()
        kills += 1
    assert kills >= 4
    mdpworm.run(config)
    assert contents(mdpworm, "out") == left_alone(mdpworm, config)
    assert not list(mdpworm.directory.rglob("*.new"))


@every_method
def test_stopped_by_signals_and_the_time_limit(mdpworm, config):
    for stop in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1):
        known = mdpworm.checkpoints()
        process = mdpworm.start(config, "--checkpoint-every", "0.01", "--threads", "1")
        mdpworm.await_checkpoint(process, known)
        process.send_signal(stop)
        assert process.wait(60) == 75, process.stderr.read()
        result = mdpworm.result()
        assert result["partial"] and 0 < result["fraction"] < 1
        assert all(point["warnings"] for point in result["points"] if point["partial"])
    assert mdpworm("run", "study.json", "-o", "out", "--time-limit", "0.001", "--threads", "1").returncode == 75
    assert mdpworm.result()["fraction"] > result["fraction"]
    assert len(mdpworm.run(config)["provenance"]["starts"]) == 5
    assert contents(mdpworm, "out") == left_alone(mdpworm, config)


@every_method
def test_extended_from_half_the_sweeps(mdpworm, config):
    mdpworm.run(config | {key: config[key] // 2 for key in ("sweeps", "configurations") if key in config})
    whole = mdpworm.run(config)
    assert contents(mdpworm, "out")[:2] == left_alone(mdpworm, config)[:2]
    assert len(whole["provenance"]["starts"]) == 2


@every_method
def test_on_three_ranks(mdpworm, config, three_ranks):
    assert mdpworm.start(config, "--time-limit", "0.001", "--threads", "1").wait(60) == 75
    result = mdpworm.run(config, "--threads", "1", "--checkpoint-every", "0.05", launcher=three_ranks)
    assert result["provenance"]["starts"][-1]["ranks"] == 3
    assert len({file.name.split("-")[1] for file in mdpworm.checkpoints()}) > 1
    assert contents(mdpworm, "out") == left_alone(mdpworm, config)
