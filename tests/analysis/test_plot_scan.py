import subprocess
import sys

import pytest

from analysis import plot_scan


def point(beta, mass, mean, warnings=()):
    return {"parameters": {"model": "qed", "beta": beta, "mass": mass},
            "observables": {"sign": {"mean": mean, "error": mean and 0.01}}, "warnings": list(warnings)}


def test_curves_are_sorted_by_parameter_and_leave_out_what_is_unresolved():
    found = plot_scan.curves([point(2, 0, 0.3, ["short"]), point(1, 0, 0.5), point(1, 1, None), point(2, 1, 0.9)],
                             "sign", "beta")
    assert found == {"mass = 0": [(1, 0.5, 0.01, False), (2, 0.3, 0.01, True)], "mass = 1": [(2, 0.9, 0.01, False)]}


@pytest.mark.parametrize("observable, against", [("sine", "beta"), ("sign", "model"), ("sign", "mu")])
def test_unknown_names_are_refused(observable, against):
    with pytest.raises(ValueError, match=f"{observable!r}|{against!r}"):
        plot_scan.curves([point(1, 0, 0.5)], observable, against)


def test_a_run_becomes_a_picture(mdpworm):
    mdpworm.run({"model": "qed", "lattice": [2, 2], "beta": [0.1, 1], "mass": [0.2, 1], "sweeps": 50})
    subprocess.run([sys.executable, plot_scan.__file__, "out", "sign", "beta"], cwd=mdpworm.directory, check=True)
    assert (mdpworm.directory / "out/sign.png").read_bytes().startswith(b"\x89PNG")
