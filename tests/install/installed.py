"""What a user does with mdpworm, away from its checkout."""

import os
import subprocess
from pathlib import Path

CMAKE = Path(os.environ["CMAKE"])
BUILD = Path(os.environ["MDPWORM"]).parent


def call(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_example(example, build, *definitions):
    call(CMAKE, "-S", example, "-B", build, *definitions)
    call(CMAKE, "--build", build, "--parallel", str(os.cpu_count()))
    mean, error = map(float, call(build / "first_chain").split("+-"))
    assert abs(mean - 29 / 17) < 4 * error < 0.1
