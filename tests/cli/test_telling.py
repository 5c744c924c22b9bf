"""What the commands tell of a run: its pace, its optional observables, and why it is refused."""

import re
import signal

import pytest

QED = {"model": "qed", "representation": "flux", "lattice": [4, 4], "beta": 1, "mass": 0.1, "sweeps": 10}
QCD = {"model": "qcd", "group": "SU(3)", "lattice": [4, 4, 4, 4], "beta": 5.7, "mass": 0.1, "chains": 1, "seed": 1}


def test_a_long_thermalization_is_told_early_and_recorded(mdpworm):
    process = mdpworm.start(QCD | {"seconds": 4, "thermalization": 10**6}, "--time-limit", "20")
    notice = process.stderr.readline()
    process.send_signal(signal.SIGTERM)
    assert re.match(r"Point 0: .* thermalization takes about [\d.]+ (h|days) for its 1000000 sweeps", notice)
    assert '"representation": "determinant"' in notice and process.wait(60) == 75
    result = mdpworm.result()
    point, = result["points"]
    assert point["sweeps"] == 0 < point["thermalization_sweeps"]
    assert result["provenance"]["timings"][0]["thermalization_seconds"] >= 1
    # Nearly all the work is thermalization.
    assert result["fraction"] == pytest.approx(point["thermalization_sweeps"] / 10**6, rel=0.01)
    assert '"representation": "determinant"' in mdpworm("status", "out").stdout


@pytest.mark.parametrize("config, words", [
    ({"model": "strong-coupling", "lattice": [2, 24]}, ["correlator", "helicity", "hops"]),
    ({"model": "continuous-time", "lattice": [2, 2], "temperature": 1}, ["correlator", "helicity"])])
def test_the_table_has_all_that_measure_adds(mdpworm, config, words):
    config = config | {"group": "SU(3)", "mass": 0, "sweeps": 30, "thermalization": 10, "chains": 1, "seed": 1}
    plain = mdpworm.run(config, out="plain")["points"][0]["observables"]
    added = mdpworm.run(config | {"measure": words})["points"][0]["observables"].keys() - plain.keys()
    headings = [word for line in mdpworm("status", "out").stdout.splitlines() if line.startswith("point ")
                for word in line.split() if word in added]
    assert len(added) > 10 and sorted(headings) == sorted(added)
    times = [int(word.split("_")[1]) for word in headings if word.startswith("correlator_")]
    assert times == list(range(len(times)))


@pytest.mark.parametrize("config, named", [
    (QED | {"representation": "determinant"}, ["no sign"]),
    (QED | {"mass": 0}, ["mass"]),
    (QCD | {"mu": 0.1}, ["mu"]),
    (QCD | {"mass": 0, "sampling": "multicanonical"}, ["mass", "sampling"])])
def test_a_refused_integration_names_only_the_conditions_that_fail(mdpworm, config, named):
    done = mdpworm("check", mdpworm.write(config | {"sign_method": "integration"}))
    assert done.returncode == 2
    assert re.findall(r"\b(no sign|mass|mu|sampling)\b", done.stderr) == named


def test_the_table_and_the_warning_give_one_error_for_a_lost_sign(mdpworm):
    point, = mdpworm.run(QED | {"representation": "zero-link", "lattice": [8, 8], "seed": 1})["points"]
    mean, error = (point["observables"]["sign"][part] for part in ("mean", "error"))
    assert f"resolved: {mean:.2g} +- {error:.2g} cannot" in " ".join(point["warnings"])


def test_an_integrated_sign_with_a_lopsided_error_is_printed_by_its_logarithm(mdpworm):
    config = QED | {"lattice": [16, 16], "mass": 1, "sign_method": "integration", "sweeps": 3, "thermalization": 3,
                    "chains": 2, "seed": 1}
    point, = mdpworm.run(config)["points"]
    assert "sign_error_asymmetric" in [found["code"] for found in point["diagnostics"]]
    assert max(point["observables"]["sign"][part] for part in ("mean", "error")) <= 1
    assert re.search(r"exp\(-?[\d.]+\([\d.]+\)\)", mdpworm("status", "out").stdout)
