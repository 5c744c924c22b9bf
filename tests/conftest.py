import functools
import json
import os
import subprocess
import time

import pytest


class Program:
    """The built mdpworm, working in a directory of its own."""

    def __init__(self, directory):
        self.directory = directory
        self.path = os.environ["MDPWORM"]
        self.started = []

    def __call__(self, *arguments, launcher=(), **options):
        return subprocess.run([*launcher, self.path, *arguments], cwd=self.directory, capture_output=True,
                              text=True, timeout=300, **options)

    def report(self, *arguments, **options):
        return subprocess.run([os.environ["MDPWORM"] + "-report", *arguments], cwd=self.directory, capture_output=True,
                              text=True, timeout=300, **options)

    def write(self, config):
        (self.directory / "study.json").write_text(json.dumps(config))
        return "study.json"

    def result(self, out="out"):
        return json.loads((self.directory / out / "result.json").read_text(), parse_constant=pytest.fail)

    def run(self, config, *options, out="out", launcher=()):
        done = self("run", self.write(config), "-o", out, *options, launcher=launcher)
        assert done.returncode == 0, done.stderr
        return self.result(out)

    def start(self, config, *options, out="out", launcher=()):
        command = [*launcher, self.path, "run", self.write(config), "-o", out, *options]
        self.started.append(subprocess.Popen(command, cwd=self.directory, stdin=subprocess.DEVNULL,
                                             stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True))
        return self.started[-1]

    def checkpoints(self, out="out"):
        return set((self.directory / out / "checkpoints").glob("*.h5"))

    def await_checkpoint(self, process, known=frozenset(), out="out"):
        deadline = time.monotonic() + 120
        while process.poll() is None and not self.checkpoints(out) - known:
            assert time.monotonic() < deadline
            time.sleep(0.002)


@pytest.fixture
def mdpworm(tmp_path):
    program = Program(tmp_path)
    yield program
    for process in program.started:
        process.kill()
        process.communicate()


@pytest.fixture
def three_ranks():
    """A launcher that keeps to shared memory and the loopback interface."""
    if "MPIEXEC" not in os.environ:
        pytest.skip("built without MPI")
    launcher = [os.environ["MPIEXEC"], "-n", "3", "--oversubscribe", "--allow-run-as-root", "--mca", "pml", "ob1",
                "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    if refuses_loopback(*launcher):
        pytest.skip("Open MPI 5 uses the loopback interface only where there is no other")
    return launcher


@functools.cache
def refuses_loopback(*launcher):
    done = subprocess.run([*launcher, "true"], capture_output=True, text=True, timeout=300)
    return "No network interfaces were found" in done.stdout + done.stderr
