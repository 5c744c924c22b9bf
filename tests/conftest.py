import json
import os
import subprocess

import pytest


class Program:
    """The built mdpworm, working in a directory of its own."""

    def __init__(self, directory):
        self.directory = directory

    def __call__(self, *arguments):
        return subprocess.run([os.environ["MDPWORM"], *arguments], cwd=self.directory, capture_output=True, text=True)

    def write(self, config):
        (self.directory / "study.json").write_text(json.dumps(config))
        return "study.json"

    def run(self, config, *options):
        done = self("run", self.write(config), "-o", "out", *options)
        assert done.returncode == 0, done.stderr
        return json.loads((self.directory / "out/result.json").read_text(), parse_constant=pytest.fail)


@pytest.fixture
def mdpworm(tmp_path):
    return Program(tmp_path)
