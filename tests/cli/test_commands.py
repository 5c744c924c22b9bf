import json
import re

import pytest

QED = {"model": "qed", "lattice": [4, 2], "beta": [0.1, 1], "mass": 0.5, "sweeps": 300}


def test_run_writes_the_documented_result(mdpworm):
    label = 'a "label" with \\, \n and β'
    result = mdpworm.run(QED | {"label": label})
    assert result["format"] == 1
    assert [point["parameters"]["beta"] for point in result["points"]] == [0.1, 1]
    point = result["points"][1]
    assert point["parameters"]["representation"] == "zero-link"
    for name in "sign delta_f condensate susceptibility plaquette loop_fraction condensate_abs".split():
        assert set(point["observables"][name]) == {"mean", "error", "tau_int"}
        assert point["observables"][name]["error"] > 0
    assert set(point["loops"]["length"][0]) == {"length", "count", "signed", "negative"}
    assert [0, 1] in [row["winding"] for row in point["loops"]["winding"]]
    assert 0 < point["moves"]["loop_worm"]["acceptance"] < 1
    provenance = result["provenance"]
    assert provenance["label"] == label
    assert provenance["commit"] in mdpworm("--version").stdout
    assert len(provenance["timings"]) == 2


def test_the_recorded_config_repeats_a_run_without_a_seed(mdpworm):
    first = mdpworm.run(QED)
    assert mdpworm.run(first["provenance"]["config"], "--threads", "3", out="again")["points"] == first["points"]


def test_the_same_command_again_shows_the_finished_run(mdpworm):
    first = mdpworm("run", mdpworm.write(QED))
    stored = (mdpworm.directory / "results/study/result.json").read_bytes()
    again = mdpworm("run", "study.json")
    assert (again.returncode, again.stdout) == (0, first.stdout)
    assert re.search(r"^1 +1 +0\.\d+\(\d\d\)", first.stdout, re.MULTILINE)

    other = mdpworm("run", "study.json", "--set", "mass=0.25")
    assert other.returncode == 2
    assert '"mass" is 0.5 there and 0.25 here' in other.stderr
    assert (mdpworm.directory / "results/study/result.json").read_bytes() == stored


def test_exact_writes_the_same_file_and_keeps_off_a_runs(mdpworm):
    sampled = mdpworm.run(QED | {"representation": "flux"})
    assert mdpworm("exact", "study.json", "-o", "out").returncode == 2
    assert mdpworm("exact", "study.json", "--set", "sweeps=null").returncode == 0
    exact = json.loads((mdpworm.directory / "results/study-exact/result.json").read_text())
    assert exact["points"][1].keys() == sampled["points"][1].keys()
    assert exact["points"][1]["parameters"] == sampled["points"][1]["parameters"]
    assert {estimate["error"] for estimate in exact["points"][1]["observables"].values()} == {0}


def test_a_foreign_file_is_not_overwritten(mdpworm):
    (mdpworm.directory / "result.json").write_text("my notes")
    assert mdpworm("run", mdpworm.write(QED), "-o", ".").returncode == 2
    assert (mdpworm.directory / "result.json").read_text() == "my notes"


@pytest.mark.parametrize("arguments, cause", [
    (["run", "study.json", "--set", "mas=1"], '"mas"'),
    (["run", "--set", "lattice=[3,4]", "study.json"], '"lattice"'),
    (["run", "study.json", "--threads", "0"], "--threads"),
    (["run", "study.json", "--fast"], "--fast"),
    (["run", "study.json", "--time-limit", "-1"], "--time-limit"),
    (["run", "study.json", "--checkpoint-every", "nan"], "--checkpoint-every"),
    (["status", "nowhere"], "no run"),
    (["run", "study.json", "-o", "study.json"], "study.json"),
    (["run", "study.json", "--set", "lattice=[128,128,128,128]", "--set", "chains=999", "--threads", "999"], "memory"),
    (["run", "study.json", "--set", "sweeps=null"], '"sweeps"'),
    (["exact", "study.json", "--set", "lattice=[6,4]"], "at most 16 sites"),
    (["run", "missing.json"], "No such file"),
    (["check", "."], "directory"),
    (["check", "study.json", "--set", "gamma=2"], '"gamma"'),
    (["run"], "CONFIG"),
    (["walk"], "walk"),
    ([], "command"),
])
def test_bad_input_gets_status_2_one_line_and_no_files(mdpworm, arguments, cause):
    mdpworm.write(QED)
    done = mdpworm(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr and done.stderr.count("\n") == 1
    assert [path.name for path in mdpworm.directory.iterdir()] == ["study.json"]


def test_check_shows_the_config_its_points_and_the_memory(mdpworm):
    done = mdpworm("check", mdpworm.write(QED), "--set", "mass=[0,1,2]")
    assert done.returncode == 0
    assert json.loads(done.stdout.splitlines()[1])["balance"] == "auto"
    assert re.search(r"6 points; memory needed: \d+ MiB", done.stdout)
    assert [path.name for path in mdpworm.directory.iterdir()] == ["study.json"]


def test_help_names_the_commands(mdpworm):
    done = mdpworm("--help")
    assert done.returncode == 0 and "run" in done.stdout and "check" in done.stdout
