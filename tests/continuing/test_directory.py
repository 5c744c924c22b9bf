"""What may and may not happen to a run's directory."""

import json
import os
import resource
import shutil
import signal
import zlib
from pathlib import Path

import h5py
import numpy
import pytest

SHORT = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": [0.1, 0.2], "mu": 0.3, "sweeps": 300,
         "thermalization": 50, "chains": 2, "seed": 1, "configurations": 6}
ENDLESS = SHORT | {"sweeps": 10**12}


def files(mdpworm):
    return {path: path.read_bytes() for path in (mdpworm.directory / "out").rglob("*") if path.is_file()}


def configurations(mdpworm):
    return [json.loads(line) for line in (mdpworm.directory / "out/configurations.jsonl").read_text().splitlines()]


def test_more_chains_points_and_configurations_keep_what_was_done(mdpworm):
    mdpworm.run(SHORT)
    before = configurations(mdpworm)
    larger = SHORT | {"chains": 3, "mass": [0, 0.1, 0.2], "configurations": 8, "label": "more"}
    assert mdpworm.run(larger)["points"] == mdpworm.run(larger, out="alone")["points"]
    after = configurations(mdpworm)
    assert [line["point"] for line in after] == [0] * 8 + [1] * 8 + [2] * 8
    assert all(line | {"point": line["point"] + 1} in after for line in before)


def test_a_drawn_seed_is_kept(mdpworm):
    unseeded = {key: value for key, value in SHORT.items() if key != "seed"}
    seed = mdpworm.run(unseeded)["provenance"]["seed"]
    assert mdpworm.run(unseeded | {"sweeps": 400})["provenance"]["seed"] == seed


def test_a_timed_run_goes_on_with_other_threads_and_more_seconds(mdpworm):
    timed = {key: value for key, value in SHORT.items() if key != "sweeps"} | {"seconds": 0.1}
    first = mdpworm.run(timed, "--threads", "2")
    (mdpworm.directory / "out/result.json").unlink()
    assert mdpworm.run(timed, "--threads", "1")["points"] == first["points"]
    assert mdpworm.run(timed | {"seconds": 0.3})["points"][0]["sweeps"] > first["points"][0]["sweeps"]
    assert len(configurations(mdpworm)) == 12


@pytest.mark.parametrize("change, difference", [
    ("seed=2", '"seed" is 1 there and 2 here'),
    ("sweeps=299", '"sweeps" is 300 there and 299 here'),
    ("seconds=1", '"sweeps" is 300 there and not set here'),
    ("chains=1", '"chains" is 2 there'),
    ("thermalization=40", '"thermalization" is 50 there'),
    ("mass=0.1", '"mass" is [0.1,0.2] there and 0.1 here'),
    ("antiperiodic=[]", '"antiperiodic" is not set there'),
    ("configurations=7", "needs a new sweep"),
])
def test_a_conflict_is_named_and_changes_nothing(mdpworm, change, difference):
    mdpworm.run(SHORT)
    before = files(mdpworm)
    done = mdpworm("run", "study.json", "-o", "out", "--set", change)
    assert done.returncode == 2 and difference in done.stderr
    assert files(mdpworm) == before


def test_a_running_directory_refuses_a_second_process_and_shows_its_status(mdpworm):
    process = mdpworm.start(ENDLESS, "--checkpoint-every", "0.01", "--threads", "1")
    mdpworm.await_checkpoint(process)
    second = mdpworm("run", "study.json", "-o", "out")
    assert second.returncode == 2 and "another mdpworm is running" in second.stderr
    for _ in range(10):
        status = mdpworm("status", "out")
        assert status.returncode == 0 and status.stdout.startswith("Running"), status.stderr
    assert "condensate" in status.stdout and "partial" in status.stdout
    process.kill()
    process.wait()
    assert mdpworm("status", "out").stdout.startswith("Stopped: 0%, 0 of 2 points")
    assert len(mdpworm.checkpoints()) <= 2


@pytest.mark.parametrize("pattern", ["*.h5", "run.json", "*.part"])
@pytest.mark.parametrize("place", [0.01, 0.5, 0.9, "cut"])
def test_damage_is_named_and_nothing_is_used(mdpworm, pattern, place):
    mdpworm.run(SHORT)
    victim = sorted((mdpworm.directory / "out/checkpoints").glob(pattern))[0]
    data = bytearray(victim.read_bytes())
    if place == "cut":
        del data[len(data) // 2:]
    else:
        data[int(place * len(data))] ^= 1
    victim.write_bytes(data)
    before = files(mdpworm)
    done = mdpworm("run", "study.json", "-o", "out", "--set", "sweeps=400")
    assert done.returncode == 2 and f"{victim.name} is damaged" in done.stderr
    assert files(mdpworm) == before


def saved_weights(mdpworm):
    """The multicanonical weights of each chain, and the file that holds it."""
    found = {}
    for path in mdpworm.checkpoints():
        with h5py.File(path) as file:
            index = json.loads(file["index"][:].tobytes())
            for chain in index["chains"]:
                rows = file["fields"][:].reshape(-1, 4)[chain["first_field"]:][:chain["fields"]]
                for name, store, start, size in rows:
                    if index["names"][name] == "model/weights/log_weights":
                        weights = file[("integers", "reals", "bulk")[store]][start:start + size]
                        found[chain["chain"]] = (tuple(weights), path)
    return found


def test_multicanonical_chains_share_their_weights(mdpworm):
    config = SHORT | {"mass": 0.1, "sampling": "multicanonical", "configurations": 0}
    mdpworm.run(config)
    first = saved_weights(mdpworm)
    assert first[0][0] == first[1][0] and len(set(first[0][0])) > 1

    # A chain that is added learns from the others and leaves them alone, also when it has to be run again.
    larger = mdpworm.run(config | {"chains": 3})
    second = saved_weights(mdpworm)
    assert [second[0], second[1]] == [first[0], first[1]] and second[2][0] == first[0][0]
    for file in (second[2][1], mdpworm.directory / "out/result.json"):
        file.unlink()
    assert mdpworm.run(config | {"chains": 3})["points"] == larger["points"]
    refused = mdpworm("run", "study.json", "-o", "out", "--set", "learning_chains=3")
    assert refused.returncode == 2 and '"learning_chains" is 2 there and 3 here' in refused.stderr


def test_a_deleted_checkpoint_is_run_again(mdpworm):
    first = mdpworm.run(SHORT)
    written = configurations(mdpworm)
    for file in [*mdpworm.checkpoints(), mdpworm.directory / "out/result.json"]:
        file.unlink()
    assert mdpworm.run(SHORT)["points"] == first["points"]
    assert configurations(mdpworm) == written


@pytest.mark.parametrize("room", [100, 2000, 30_000, 70_000, 200_000])
def test_a_failed_write_is_an_error_and_leaves_the_last_good_state(mdpworm, room):
    # A limit on the size of files fails the same calls as a full disk.
    longer = SHORT | {"sweeps": 1000, "chains": 8}
    mdpworm.run(SHORT)
    done = mdpworm("run", mdpworm.write(longer), "-o", "out",
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert done.returncode == 1 and "cannot write out/" in done.stderr and "File too large" in done.stderr
    assert done.stderr.count("\n") == 1
    assert mdpworm.result()["points"][0]["sweeps"] == 600
    assert mdpworm.run(longer)["points"] == mdpworm.run(longer, out="alone")["points"]


def test_h5py_reads_series_and_checkpoints_as_the_manual_says(mdpworm):
    point = mdpworm.run(SHORT | {"bins": 1000})["points"][1]
    with h5py.File(mdpworm.directory / "out/series.h5") as series:
        assert series.attrs["format"] == 1
        condensate = series["condensate"]
        assert condensate["numerator"].shape == (2, 2, 300) and condensate["numerator"].fletcher32
        assert (condensate["bin_size"][1] == 1).all() and (condensate["samples"][1] == 300).all()
        mean = condensate["numerator"][1].sum() / condensate["denominator"][1].sum()
        assert mean == pytest.approx(point["observables"]["condensate"]["mean"], rel=1e-12)

    file, = mdpworm.checkpoints()
    assert f"{zlib.crc32(file.read_bytes()[512:]):08x}".encode() in file.read_bytes()[:512]
    with h5py.File(file) as checkpoint:
        index = json.loads(checkpoint["index"][:].tobytes())
        chain = index["chains"][0]
        rows = checkpoint["fields"][:].reshape(-1, 4)[chain["first_field"]:][:chain["fields"]]
        state = {index["names"][name]: checkpoint[("integers", "reals", "bulk")[store]][start:start + size]
                 for name, store, start, size in rows}
    assert numpy.array_equal(state["measurements/sweeps"], [300]) and len(state["model/covering/sites"]) == 16


def test_more_bins_leave_the_estimates_as_they_are(mdpworm):
    few, many = (mdpworm.run(SHORT | {"sweeps": 2000, "bins": bins}, out=str(bins)) for bins in (256, 5000))
    for name, estimate in few["points"][0]["observables"].items():
        assert many["points"][0]["observables"][name] == pytest.approx(estimate, rel=1e-9)


def test_more_ranks_than_chains_and_a_refusal_on_ranks(mdpworm, three_ranks):
    single = SHORT | {"mass": 0.1, "chains": 1}
    assert mdpworm.run(single, launcher=three_ranks)["points"] == mdpworm.run(single, out="alone")["points"]
    done = mdpworm("run", "study.json", "-o", "out", "--set", "seed=2", launcher=three_ranks)
    assert done.returncode == 2 and done.stderr.count('"seed" is 1 there') == 1


@pytest.mark.parametrize("stop", [signal.SIGUSR1, signal.SIGKILL])
def test_a_signal_to_one_rank_ends_them_all(mdpworm, three_ranks, stop):
    launcher = mdpworm.start(ENDLESS, "--checkpoint-every", "0.05", "--threads", "1", launcher=three_ranks)
    mdpworm.await_checkpoint(launcher)
    ranks = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
    os.kill(int(ranks[-1]), stop)
    assert launcher.wait(60) == (75 if stop == signal.SIGUSR1 else 128 + stop)


def test_a_failure_on_one_rank_ends_them_all(mdpworm, three_ranks):
    launcher = mdpworm.start(ENDLESS, "--checkpoint-every", "0.05", "--threads", "1", launcher=three_ranks)
    mdpworm.await_checkpoint(launcher)
    rank = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()[-1]
    resource.prlimit(int(rank), resource.RLIMIT_FSIZE, (100, 100))
    assert launcher.wait(60) == 1
    assert "rank 2: cannot write" in launcher.stderr.read()


@pytest.mark.parametrize("stored", sorted((Path(__file__).parents[1] / "data").glob("format-*/*")),
                         ids=lambda path: f"{path.parent.name}-{path.name}")
def test_stored_runs_of_every_format_open_and_continue(mdpworm, stored):
    shutil.copytree(stored, mdpworm.directory / "out")
    before = mdpworm.result()
    config = before["provenance"]["config"]
    assert mdpworm("status", "out").stdout.startswith("Finished")
    if before["provenance"]["command"] in ("exact", "merge"):
        return
    # From the checkpoints alone, and then further.
    (mdpworm.directory / "out/result.json").unlink()
    for old, new in zip(before["points"], mdpworm.run(config)["points"], strict=True):
        for name, estimate in old["observables"].items():
            assert new["observables"][name]["mean"] == pytest.approx(estimate["mean"])
    assert mdpworm.checkpoints() == {mdpworm.directory / "out/checkpoints" / file.name
                                     for file in stored.glob("checkpoints/*.h5")}
    longer = mdpworm.run(config | {"sweeps": 2 * config["sweeps"]})
    assert [point["sweeps"] for point in longer["points"]] == [2 * point["sweeps"] for point in before["points"]]


def test_a_solver_that_does_not_converge_ends_the_run_and_spares_its_checkpoints(mdpworm):
    config = {"model": "qed", "representation": "determinant", "lattice": [4, 4], "beta": 1, "mass": 0.3, "sweeps": 50,
              "seed": 1}
    before = mdpworm.run(config)["points"]
    saved = {file: file.read_bytes() for file in mdpworm.checkpoints()}
    done = mdpworm("run", "study.json", "-o", "out", "--set", "mass=[0.3,1e-12]")
    assert done.returncode == 1 and "did not converge" in done.stderr and '"flux"' in done.stderr
    assert {file: file.read_bytes() for file in mdpworm.checkpoints()} == saved
    assert mdpworm.result()["points"] == before


def test_a_newer_format_is_refused(mdpworm):
    mdpworm.run(SHORT)
    manifest = mdpworm.directory / "out/checkpoints/run.json"
    manifest.write_text(manifest.read_text().replace('"format":1', '"format":99'))
    done = mdpworm("run", "study.json", "-o", "out", "--set", "sweeps=400")
    assert done.returncode == 2 and "use a newer mdpworm" in done.stderr
