"""Locks and look-ups on a mock of a cluster's file system, and what else a cluster may have."""

import errno
import fcntl
import json
import os
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CONFIG = {"model": "strong-coupling", "group": "U(1)", "lattice": [4, 2], "mass": 0.1, "sweeps": 50, "chains": 3,
          "seed": 1}


@pytest.fixture(scope="module")
def mock(tmp_path_factory):
    library = tmp_path_factory.mktemp("mock") / "mock.so"
    subprocess.run([os.environ.get("CC", "cc"), "-shared", "-fPIC", Path(__file__).with_name("mock_file_system.c"),
                    "-o", library, "-ldl"], check=True)
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0"}


def start_merge(mdpworm, environment):
    mdpworm.run(CONFIG, out="first")
    mdpworm.started.append(subprocess.Popen([mdpworm.path, "merge", "first", "-o", "out"], cwd=mdpworm.directory,
                                            env=os.environ | environment, stdout=subprocess.DEVNULL,
                                            stderr=subprocess.PIPE, text=True))
    return mdpworm.started[-1]


def await_waiting(process, path):
    """Until the process has the path open, in order to lock it."""
    def open_paths():
        return [os.path.realpath(link) for link in Path(f"/proc/{process.pid}/fd").iterdir()]
    while True:
        assert process.poll() is None
        try:
            if str(path.resolve()) in open_paths():
                break
        except FileNotFoundError:
            pass
        time.sleep(0.005)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.3)


@pytest.fixture
def held_directory(mdpworm):
    """Locked as the first release locks it."""
    (mdpworm.directory / "out").mkdir()
    descriptor = os.open(mdpworm.directory / "out", os.O_RDONLY)
    fcntl.flock(descriptor, fcntl.LOCK_EX)
    yield lambda: fcntl.flock(descriptor, fcntl.LOCK_UN)
    os.close(descriptor)


def test_a_merge_that_is_interrupted_goes_on_waiting(mdpworm, mock, held_directory):
    merge = start_merge(mdpworm, mock | {"MOCK_FLOCK": "interrupted"})
    await_waiting(merge, mdpworm.directory / "out")
    held_directory()
    assert merge.wait(60) == 0 and mdpworm.result()["provenance"]["seeds"] == [1]


def test_a_merge_waits_for_one_on_another_machine(mdpworm, mock):
    (mdpworm.directory / "out").mkdir()
    with open(mdpworm.directory / "out/.lock", "w") as file:
        fcntl.lockf(file, fcntl.LOCK_EX)
        merge = start_merge(mdpworm, mock | {"MOCK_FLOCK": "local"})
        await_waiting(merge, mdpworm.directory / "out/.lock")
    assert merge.wait(60) == 0


def test_a_merge_spares_a_run_that_began_while_it_waited(mdpworm, held_directory):
    merge = start_merge(mdpworm, {})
    await_waiting(merge, mdpworm.directory / "out")
    run = mdpworm.run(CONFIG | {"seed": 2})
    checkpoints = mdpworm.checkpoints()
    held_directory()
    assert merge.wait(60) == 2 and "holds the result of the command run" in merge.stderr.read()
    assert (mdpworm.result(), mdpworm.checkpoints()) == (run, checkpoints)


@pytest.mark.parametrize("error, status, text", [(errno.EIO, 1, "cannot lock out: Input/output error"),
                                                 (errno.ENOSYS, 0, "Wrote")])
def test_only_a_file_system_without_locks_is_written_without_one(mdpworm, mock, error, status, text):
    merge = start_merge(mdpworm, mock | {"MOCK_FLOCK": str(error)})
    assert merge.wait(60) == status and text in merge.stderr.read()
    assert (mdpworm.directory / "out/result.json").exists() == (status == 0)


@pytest.mark.parametrize("habit", [{}, {"MOCK_DENIED": "1"}], ids=["by the run", "before the run"])
def test_ranks_find_a_directory_although_failed_look_ups_are_remembered(mdpworm, mock, three_ranks, habit):
    variables = mock | habit | {"MOCK_PARENT": str(mdpworm.directory.resolve()), "MOCK_NAME": "out"}
    launcher = [*three_ranks, "env", *(f"{name}={value}" for name, value in variables.items())]
    assert mdpworm.run(CONFIG, "--threads", "1", launcher=launcher)["provenance"]["starts"][0]["ranks"] == 3


def test_a_task_of_an_array_requeues_only_itself(tmp_path):
    for name, body in (("mpirun", "exit 75"), ("scontrol", 'echo "$@"')):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    task = {"SLURM_JOB_ID": "7", "SLURM_ARRAY_JOB_ID": "7", "SLURM_ARRAY_TASK_ID": "0",
            "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    assert subprocess.check_output([ROOT / "scripts/slurm-job.sh", "study.json", "out"], env=task) == b"requeue 7_0\n"


@pytest.mark.parametrize("version, is_refused", [("1.10.7", False), ("1.12.0", True), ("1.12.1", False)])
def test_an_hdf5_that_lacks_a_function_is_refused(tmp_path, version, is_refused):
    lines = (ROOT / "CMakeLists.txt").read_text().split("find_package(HDF5")[1].split("find_package")[0]
    (tmp_path / "check.cmake").write_text(f"set(HDF5_VERSION {json.dumps(version)})\n#{lines}")
    done = subprocess.run([os.environ["CMAKE"], "-P", tmp_path / "check.cmake"], capture_output=True, text=True)
    assert (done.returncode != 0, "H5Pset_file_locking" in done.stderr) == (is_refused, is_refused)
