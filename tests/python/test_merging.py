import shutil

import h5py
import numpy as np
import pytest

import mdpworm as mdp

SU3 = {"model": "strong-coupling", "group": "SU(3)", "lattice": [2, 2, 2, 2], "mass": 0.1, "mu": [0.5, 0.7],
       "sweeps": 3000, "chains": 2}
SHORT = SU3 | {"sweeps": 100, "configurations": 2}


@pytest.mark.parametrize("config, names", [
    (SU3, ["sign", "condensate", "baryon_density", "connected_susceptibility"]),
    (SU3 | {"sampling": "multicanonical"}, ["sign", "condensate", "baryon_mass"]),
    ({"model": "qed", "lattice": [4, 2], "beta": 1, "mass": 0.1, "sign_method": "integration", "sweeps": 300,
      "thermalization": 100, "chains": 2}, ["delta_f", "plaquette"])])
def test_four_runs_agree_with_one_of_four_times_the_chains(config, names):
    merged = mdp.merge(*(mdp.run(config | {"seed": seed}) for seed in range(4)))
    whole = mdp.run(config | {"seed": 4, "chains": 8})
    assert [point.fields["sweeps"] for point in merged] == [point.fields["sweeps"] for point in whole]
    assert not merged[0].run.partial
    for name in names:
        ours, theirs = merged.observable(name), whole.observable(name)
        print(name, (ours.mean - theirs.mean) / np.hypot(ours.error, theirs.error), ours.error / theirs.error)
        assert (abs(ours.mean - theirs.mean) < 4 * np.hypot(ours.error, theirs.error)).all()
        assert ours.error == pytest.approx(theirs.error, rel=0.3)


def test_the_command_pools_sums_and_its_result_merges_again(mdpworm):
    for seed in range(3):
        mdpworm.run(SHORT | {"seed": seed, "sweeps": 100 + 300 * seed, "mu": [0.5, 0.7][::(-1) ** seed]}, out=str(seed))
    assert mdpworm("merge", "0", "1", "-o", "two").returncode == 0
    assert mdpworm("merge", "two", "2", "-o", "nested").returncode == 0
    assert "condensate" in mdpworm("merge", "0", "1", "2", "-o", "two").stdout
    merged = mdpworm.result("two")
    assert merged["points"] == mdpworm.result("nested")["points"] and merged["provenance"]["seeds"] == [0, 1, 2]

    sums = np.zeros(2)
    for seed in range(3):
        with h5py.File(mdpworm.directory / f"{seed}/series.h5") as file:
            sums += [file[f"condensate/{part}"][seed % 2].sum() for part in ("numerator", "denominator")]
    point = mdp.load(mdpworm.directory / "two")[0]
    assert point.estimate("condensate").mean == pytest.approx(sums[0] / sums[1], rel=1e-12)
    assert len(mdp.read_history(point, "sign").chains) == len(list(mdp.read_configurations(point))) == 6
    assert mdpworm("status", "two").stdout.startswith("Finished") and mdpworm.report("two").returncode == 0
    with pytest.warns(mdp.RepeatedDataWarning):
        assert len(mdp.load(mdpworm.directory / "1", mdpworm.directory / "two")) == 2


@pytest.mark.parametrize("arguments, cause", [
    ("a a -o out", "its seed 1 is also that of a"), ("ab b -o out", "its seed 2"), ("a heavy -o out", '"mass" is 0.1'),
    ("a more -o out", '"mu" is'), ("a stopped -o out", "not finished"), ("a bare -o out", "checkpoints"),
    ("a nowhere -o out", "no run"), ("a b -o a", "the command run"), ("a -o ab", "seed 2"), ("a b", "--output")])
def test_what_does_not_fit_is_refused(mdpworm, arguments, cause):
    changes = {"a": {}, "b": {}, "heavy": {"mass": 1}, "more": {"mu": [0.5, 0.7, 1]}, "bare": {},
               "stopped": {"sweeps": 10 ** 9}}
    for seed, (name, change) in enumerate(changes.items(), 1):
        mdp.run(SHORT | {"seed": seed} | change, mdpworm.directory / name, time_limit=0.01 if "st" in name else None)
    shutil.rmtree(mdpworm.directory / "bare/checkpoints")
    assert mdpworm("merge", "a", "b", "-o", "ab").returncode == 0
    before = {path: path.read_bytes() for path in mdpworm.directory.rglob("*") if path.is_file()}
    done = mdpworm("merge", *arguments.split())
    assert done.returncode == 2 and cause in done.stderr
    assert before == {path: path.read_bytes() for path in mdpworm.directory.rglob("*") if path.is_file()}
