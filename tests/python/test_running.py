"""mdpworm.run and exact, with the compiled part."""

import gc
import json
import os
import pty
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import mdpworm as mdp

SOURCE = Path(__file__).parents[2]
QED = {"model": "qed", "lattice": [4, 2], "beta": [0.1, 0.5], "mass": 0.3, "sweeps": 300, "seed": 1}
ENDLESS = QED | {"sweeps": 10 ** 12, "thermalization": 10}


def fields(results):
    return [point.fields for point in results]


def test_the_numbers_are_the_commands(mdpworm):
    expected = mdpworm.run(QED)["points"]
    assert fields(mdp.run(QED, threads=3)) == fields(mdp.run(mdpworm.directory / "study.json")) == expected
    spelt = QED | {"lattice": (np.int64(4), 2), "beta": np.array([0.1, 0.5]), "sweeps": 3e2, "label": None}
    assert fields(mdp.run(spelt, mdpworm.directory / "own")) == mdpworm.result("own")["points"] == expected
    mdpworm("exact", "study.json", "-o", "exact")
    assert fields(mdp.exact(QED)) == mdpworm.result("exact")["points"]


@pytest.mark.parametrize("change", [{"mas": 1}, {"lattice": [3, 4]}, {"sweeps": 0}, {"precision": {"colour": 0.1}}])
def test_a_refusal_is_a_value_error_with_the_commands_message(mdpworm, change):
    with pytest.raises(ValueError) as refusal:
        mdp.run(QED | change, mdpworm.directory / "out")
    assert mdpworm("run", mdpworm.write(QED | change)).stderr == f"mdpworm: {refusal.value}\n"
    assert not (mdpworm.directory / "out").exists()


@pytest.mark.parametrize("call, cause", [
    (lambda: mdp.run(QED | {"mass": float("nan")}), '"mass"'), (lambda: mdp.run(QED | {"mass": 1j}), "1j"),
    (lambda: mdp.run(QED, threads=0), "threads"), (lambda: mdp.run(QED, time_limit="soon"), "time_limit"),
    (lambda: mdp.run([QED]), "dict"), (lambda: mdp.run("missing\udcff.json"), "No such file")])
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_temporary_files_last_as_long_as_the_results(tmp_path):
    results = mdp.run(QED | {"configurations": 2})
    point, place = results[1], results[1].run.directory
    results.save(tmp_path / "kept")
    del results
    assert mdp.read_history(point, "sign") and len(list(mdp.read_configurations(point))) == 2
    del point
    gc.collect()
    assert not place.exists()
    assert mdp.run(QED | {"configurations": 2, "sweeps": 400}, tmp_path / "kept")[0].fields["sweeps"] == 1600


def test_other_threads_go_on_and_ctrl_c_leaves_a_checkpoint(tmp_path):
    def interrupt():
        while not list(tmp_path.glob("checkpoints/*.h5")):
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as stop:
        mdp.run(ENDLESS, tmp_path, checkpoint_every=0.05)
    first = stop.value.results
    assert first[0].run.partial and first[0].fields["sweeps"] > 0
    assert mdp.run(ENDLESS, tmp_path, time_limit="0.05s")[0].fields["sweeps"] > first[0].fields["sweeps"]


def test_a_terminal_gets_a_bar_and_a_pipe_nothing():
    command = [sys.executable, "-B", "-c", f"import mdpworm; mdpworm.run({QED})"]
    ours, theirs = pty.openpty()
    subprocess.run(command, stderr=theirs, check=True)
    assert b"[" + b"#" * 30 + b"] 100%, 2 of 2 points" in os.read(ours, 10000)
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""


def test_results_print_as_a_table_and_convert_to_pandas():
    results = mdp.run(QED | {"sweeps": 5})
    lines = repr(results).splitlines()
    assert lines[2].split()[:3] == ["point", "beta", "sign"] and "see warning" in lines[3]
    assert results[0].warnings[0] in repr(results) and results._repr_html_().count("<tr>") == 3
    frame = results.to_pandas()
    assert list(frame["beta"]) == [0.1, 0.5] and list(frame["sign_error"]) == list(results.observable("sign").error)


def test_reading_needs_no_compiled_part(mdpworm):
    mdpworm.run(QED)
    done = subprocess.run([sys.executable, "-B", "-c", "import mdpworm; print(mdpworm.load('out')); mdpworm.run({})"],
                          cwd=mdpworm.directory, env=os.environ | {"PYTHONPATH": str(SOURCE / "analysis")},
                          capture_output=True, text=True)
    assert "condensate" in done.stdout and "ImportError" in done.stderr and "only reads results" in done.stderr


def test_the_stubs_name_all_that_is_compiled():
    from mdpworm import _core
    stubs = (SOURCE / "analysis/mdpworm/_core.pyi").read_text()
    names = [name for name in [*vars(_core), *vars(_core.Sampler)] if not name.startswith("_")]
    assert len(names) > 10 and all(f" {name}(" in stubs or f"{name}:" in stubs for name in names)


def test_exact_takes_a_changed_config_in_its_own_directory(mdpworm):
    for mass in (0.3, 0.5):
        assert mdpworm("exact", "-", "--set", f"mass={mass}", input=json.dumps(QED)).returncode == 0
        assert fields(mdp.load(mdpworm.directory / "results/stdin-exact")) == fields(mdp.exact(QED | {"mass": mass}))
