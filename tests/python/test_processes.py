"""The package among h5py, forks, daemon threads, pickles and notebooks."""

import copy
import json
import pickle
import shutil
import subprocess
import sys
import zlib
from types import SimpleNamespace

import h5py
import pytest

import mdpworm as package
from mdpworm import progress

POINT = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 0.1, "mu": 0.3, "seed": 1,
         "thermalization": 20, "chains": 1}
SHORT = POINT | {"sweeps": 50}
PRELUDE = f"""
import os, pathlib, sys, threading, time, mdpworm
ENDLESS = {POINT | {"sweeps": 10**12}}
def await_checkpoint():
    while not list(pathlib.Path("out/checkpoints").glob("*.h5")):
        time.sleep(0.01)
"""


def python(script, folder):
    return subprocess.run([sys.executable, "-c", PRELUDE + script], cwd=folder, capture_output=True, text=True,
                          timeout=120)


def points_in(folder):
    return json.loads((folder / "result.json").read_text())["points"]


def test_a_run_goes_on_while_h5py_has_its_checkpoint_open(tmp_path):
    package.run(SHORT, tmp_path / "out")
    file, = (tmp_path / "out/checkpoints").glob("*.h5")
    with h5py.File(file):
        package.run(SHORT | {"sweeps": 80}, tmp_path / "out")
    package.run(SHORT | {"sweeps": 80}, tmp_path / "alone")
    assert points_in(tmp_path / "out") == points_in(tmp_path / "alone")


def test_only_a_wrong_checksum_is_a_reason_to_delete(tmp_path):
    package.run(SHORT, tmp_path / "out")
    package.run(SHORT | {"seed": 2}, tmp_path / "other")
    foreign, = (tmp_path / "other/checkpoints").glob("*.h5")
    body = b"no HDF5" * 100
    header = f"mdpworm HDF5: {len(body)} bytes follow, with CRC-32 {zlib.crc32(body):08x}\n".encode().ljust(512, b"\0")
    for data, cause in ((foreign.read_bytes(), "another seed"), (header + body, "HDF5 cannot open it .*signature")):
        (tmp_path / "out/checkpoints/00001-9-000001.h5").write_bytes(data)
        with pytest.raises(ValueError, match=cause) as refusal:
            package.run(SHORT | {"sweeps": 80}, tmp_path / "out")
        advice = str(refusal.value).replace(str(tmp_path), "")
        assert "keep it" in advice and "delete" not in advice and "damaged" not in advice


def test_a_forked_child_has_no_part_in_a_run(tmp_path):
    done = python("""
config = ENDLESS | {"configurations": 10**9, "sweeps": 10**9}
options = {"time_limit": 0.5, "checkpoint_every": 0.05}
thread = threading.Thread(target=lambda: mdpworm.run(config, "out", **options))
thread.start()
await_checkpoint()
reader, writer = os.pipe()
if os.fork() == 0:
    os.close(writer)
    os.read(reader, 1)
    sys.exit()  # which flushes every stream of C
thread.join()
mdpworm.run(config, "out", time_limit=0.01)
os.close(writer)
assert os.wait()[1] == 0
mdpworm.run(config, "out", time_limit=0.01)
""", tmp_path)
    assert done.returncode == 0, done.stderr


def test_python_exits_while_daemon_threads_sample(tmp_path):
    done = python("""
sampler = mdpworm.Sampler(ENDLESS | {"sweeps": 100})
def step():
    while True:
        sampler.sweep()
for work in (lambda: mdpworm.run(ENDLESS, "out"), lambda: sampler.sweep(10**12), step):
    threading.Thread(target=work, daemon=True).start()
while not os.path.exists("out/checkpoints/run.json"):
    time.sleep(0.01)
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)  # the threads then want the interpreter's lock during its exit
slow = Slow()
sys.modules["slow"] = Slow()
""", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert points_in(tmp_path / "out")[0]["partial"]


@pytest.mark.parametrize("config", [
    POINT | {"measure": ["correlator", "hops"]},
    {"model": "qcd", "group": "SU(2)", "lattice": [2, 2], "beta": 1, "mass": 0.2},
    {"model": "qed", "lattice": [4, 2], "beta": 1, "mass": 0.2},
    {"model": "qed", "representation": "determinant", "lattice": [4, 2], "beta": 1, "mass": 0.2},
    {"model": "continuous-time", "group": "U(2)", "lattice": [2, 2], "temperature": 1, "mass": 0.1},
    {"model": "gauge", "group": "SU(2)", "lattice": [4, 4], "beta": 2}], ids=lambda config: config["model"])
def test_a_pickled_sampler_goes_on_bit_for_bit(config):
    sampler, untouched = (package.Sampler(config | {"seed": 1, "thermalization": 10}, chain=7) for _ in range(2))
    early = pickle.loads(pickle.dumps(sampler, protocol=0))
    sampler.sweep(7)
    later = [sampler, pickle.loads(pickle.dumps(sampler)), copy.deepcopy(sampler)]
    assert [(own.sweeps, own.config) for own in later] == [(7, sampler.config)] * 3
    for own in (untouched, early, *later):
        own.sweep(20 - own.sweeps)
        assert json.dumps(own.results()[0].fields) == json.dumps(untouched.results()[0].fields)


def test_a_pickle_needs_neither_a_seed_nor_the_run_that_it_started_from(tmp_path):
    package.run(SHORT, tmp_path / "first")
    sampler = package.Sampler(POINT | {"seed": None, "start_from": tmp_path / "first"})
    shutil.rmtree(tmp_path / "first")
    twin = pickle.loads(pickle.dumps(sampler))
    for own in (sampler, twin):
        own.sweep(10)
    assert json.dumps(twin.results()[0].fields) == json.dumps(sampler.results()[0].fields)


def test_a_notebook_gets_few_updates_in_a_day_and_the_last_one(monkeypatch):
    sent = []
    clock = SimpleNamespace(now=0)

    def display(bar, **options):
        sent.append(bar["text/plain"])
        return SimpleNamespace(update=display)
    monkeypatch.setattr(progress, "_notebook_display", lambda: display)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    bar = progress.ProgressBar(True)
    for clock.now in range(86401):
        bar.show(clock.now / 86400, str(clock.now))
    bar.close()
    assert len(sent) < 1000 and sent[:3] == ["0", "1", "2"] and sent[-1] == "86400"
