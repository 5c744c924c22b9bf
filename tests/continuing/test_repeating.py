"""A result says how to repeat it, and its checkpoints give back its files."""

import json
import shutil

import pytest

# Long enough for a tenth of it to exceed the least thermalization.
FIRST = {"model": "strong-coupling", "group": "SU(3)", "lattice": [2, 2], "mass": [0.1], "mu": 0.3, "sweeps": 12000,
         "chains": 2, "seed": 1}
SHORT = FIRST | {"sweeps": 200, "configurations": 4}
LONGER = [{"sweeps": 20000}]
MORE_POINTS = [{"sweeps": 15000, "chains": 3}, {"sweeps": 20000, "chains": 3, "mass": [0.2, 0.1]}]
MORE_CHAINS = [{"chains": 3}, {"chains": 3, "sweeps": 20000}, {"chains": 4, "sweeps": 20000}]


@pytest.mark.parametrize("is_stopped", [False, True])
@pytest.mark.parametrize("sampling, steps", [
    ("direct", LONGER), ("direct", MORE_POINTS), ("direct", MORE_CHAINS), ("multicanonical", MORE_CHAINS),
    *(pytest.param("multicanonical", steps, marks=pytest.mark.slow) for steps in (LONGER, MORE_POINTS))])
def test_the_recorded_config_repeats_an_extended_run(mdpworm, steps, sampling, is_stopped):
    first = FIRST | {"sampling": sampling}
    limit = ["--time-limit", "0.001", "--threads", "1"] * is_stopped
    assert mdpworm("run", mdpworm.write(first), "-o", "out", *limit).returncode in (0, 75)
    for step in steps:
        extended = mdpworm.run(first | step)
    recorded = extended["provenance"]["config"]
    assert mdpworm.run(recorded, out="again")["points"] == extended["points"]
    # Both configs are that run, so neither starts it again.
    assert mdpworm.run(recorded) == mdpworm.run(first | steps[-1]) == extended


def test_another_default_thermalization_is_refused(mdpworm):
    mdpworm.run(SHORT)
    done = mdpworm("run", "study.json", "-o", "out", "--set", "sweeps=400", "--set", "thermalization_as_for=400")
    assert done.returncode == 2 and '"thermalization_as_for" is not set there and 400 here' in done.stderr


@pytest.mark.parametrize("names", [["series.h5"], ["configurations.jsonl"], ["series.h5", "configurations.jsonl"]])
@pytest.mark.parametrize("lose", [lambda file: file.unlink(), lambda file: file.write_text("")])
def test_lost_files_are_rebuilt_and_the_result_stays(mdpworm, names, lose):
    mdpworm.run(SHORT)
    out = mdpworm.directory / "out"
    before = {name: (out / name).read_bytes() for name in ("result.json", "configurations.jsonl")}
    size = (out / "series.h5").stat().st_size
    for name in names:
        lose(out / name)
    done = mdpworm("run", "study.json", "-o", "out")
    assert done.returncode == 0 and all(f"{name} was missing" in done.stderr for name in names)
    assert {name: (out / name).read_bytes() for name in before} == before
    assert (out / "series.h5").stat().st_size == size


def test_lost_files_need_their_chains(mdpworm):
    first = mdpworm.run(SHORT)
    series = mdpworm.directory / "out/series.h5"
    for file in (series, *mdpworm.checkpoints()):
        file.unlink()
    assert mdpworm.run(SHORT)["points"] == first["points"] and series.exists()
    series.unlink()
    shutil.rmtree(mdpworm.directory / "out/checkpoints")
    done = mdpworm("run", "study.json", "-o", "out")
    assert done.returncode == 0 and "series.h5 is missing, and there are no checkpoints" in done.stderr
    assert json.loads(series.with_name("result.json").read_text())["points"] == first["points"]
