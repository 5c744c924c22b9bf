"""Each warning's advice is followed, in the run's own directory where it concerns the same point."""

import re
from pathlib import Path

import pytest

import mdpworm as mdp

U3 = {"model": "strong-coupling", "group": "U(3)", "lattice": [8, 8], "mass": 0.1, "sweeps": 1000}
SU3 = U3 | {"group": "SU(3)", "lattice": [4, 4]}
QED = {"model": "qed", "lattice": [4, 4], "beta": 1, "mass": 0.1, "sweeps": 100}
FLUX = QED | {"representation": "flux"}
HMC = QED | {"representation": "determinant"}
INTEGRATED = QED | {"lattice": [4, 2], "sign_method": "integration", "thermalization": 50}
FREE = U3 | {"group": "SU(1)", "sign_method": "expansion", "lattice": [16, 16], "sweeps": 400}
SAME_POINT = {"sweeps", "thermalization", "precision"}

# The code, a config that gets it, words of its advice, and the change that follows them.
CASES = [
    ("run_too_short", U3 | {"sweeps": 10}, "Give each chain more", {"sweeps": 1000}),
    ("thermalization_too_short", U3 | {"thermalization": 0}, 'Raise "thermalization"', {"thermalization": 100}),
    ("series_drifts", U3 | {"lattice": [16, 16], "mass": 0.3, "gamma": 3, "thermalization": 0, "sweeps": 100,
                            "chains": 16},
     'raise "thermalization"', {"thermalization": 40}),
    ("sign_unresolved", QED | {"sweeps": 15}, "A longer run", {"sweeps": 2000}),
    ("sign_unresolved", QED | {"sweeps": 15}, '"representation": "determinant"', {"representation": "determinant"}),
    ("sign_unresolved", QED | {"sweeps": 15}, '"sign_method": "integration"', {"sign_method": "integration"}),
    ("sign_unresolved", QED | {"lattice": [20, 20], "beta": 0.1}, '"sign_method": "expansion"',
     {"sign_method": "expansion"}),
    ("giant_carriers", FREE | {"lattice": [6, 6, 6]}, "A larger mass", {"mass": 3}),
    ("expansion_diverges", FREE | {"lattice": [256, 2], "mass": 0.3, "mu": 0.3, "antiperiodic": []}, "A larger mass",
     {"mass": 3}),
    ("expansion_across_phases", SU3 | {"sign_method": "expansion", "lattice": [8, 6], "mu": 0.35, "antiperiodic": []},
     '"multicanonical"', {"sampling": "multicanonical"}),
    ("stuck_in_phase", SU3 | {"lattice": [4, 4, 4], "mu": 0.5, "sweeps": 20}, '"multicanonical"',
     {"sampling": "multicanonical"}),
    ("chains_disagree", SU3 | {"lattice": [4, 4, 4], "mu": 0.55, "mass": 0, "start": "mixed", "sweeps": 100,
                               "thermalization": 0}, "Run longer", {"sweeps": 50000}),
    ("few_round_trips", SU3 | {"sampling": "multicanonical", "lattice": [4, 4, 4], "sweeps": 10}, "Run longer",
     {"sweeps": 3000}),
    ("charge_constant", SU3 | {"lattice": [2, 12], "mu": 0.2, "sweeps": 300}, '"multicanonical"',
     {"sampling": "multicanonical"}),
    ("rare_events", SU3 | {"lattice": [2, 8], "mass": 0.7, "mu": 1, "start": "full", "sweeps": 300},
     '"multicanonical"', {"sampling": "multicanonical"}),
    ("no_loops", FLUX | {"beta": 0.1, "mass": 5, "sweeps": 10}, "onger", {"sweeps": 20000}),
    ("low_acceptance", HMC | {"model": "qcd", "group": "SU(3)", "lattice": [8, 8], "mass": 0.005, "thermalization": 0,
                              "sweeps": 8, "chains": 1}, 'Raise "thermalization"', {"thermalization": 100}),
    ("topology_frozen", HMC | {"lattice": [8, 8], "beta": 2, "mass": 1, "sweeps": 4}, "Run longer", {"sweeps": 500}),
    ("centre_frozen", HMC | {"model": "qcd", "group": "SU(2)", "beta": 8, "mass": 3, "sweeps": 3}, "Run longer",
     {"sweeps": 3000}),
    ("wrapping_flux_frozen", FLUX | {"beta": 6, "lattice": [4, 4, 4], "sweeps": 5}, "onger", {"sweeps": 3000}),
    ("tensors_refused", SU3 | {"model": "qcd", "lattice": [2, 2, 2], "beta": 12, "sweeps": 5, "thermalization": 10},
     'Lower "beta"', {"beta": 1}),
    ("ladder_warnings", INTEGRATED | {"sweeps": 20}, "Give each chain more", {"sweeps": 2000}),
    ("reference_sign_unresolved", INTEGRATED | {"representation": "flux", "sweeps": 1, "chains": 1}, "Run longer",
     {"sweeps": 200}),
    ("few_visits", SU3 | {"measure": ["baryon_correlator"], "sweeps": 10}, "Run longer", {"sweeps": 1000}),
    ("precision_not_reached", U3 | {"precision": {"condensate": 0.001}}, 'Raise "sweeps"', {"sweeps": 10 ** 6}),
]
# These only say what a result holds, or are mended by running the same command again.
WITHOUT_ADVICE = {"partial", "ladder_incomplete", "sign_out_of_range", "sign_error_asymmetric", "series_constant",
                  "wilson_loops_left_out", "partition_function_zero", "sign_not_enumerable"}
# The first needs a first-order transition in four dimensions, and the second an excursion of 10⁷ updates.
TOO_COSTLY = {"hysteresis", "excursion_lost"}
# No run has these. The tests of their functions try them.
OF_PYTHON = {"poor_overlap", "vacuum_not_cold", "function_not_finite"}


def messages(results, code):
    return [found.message for found in results[0].diagnostics if found.code == code]


@pytest.mark.parametrize("code, config, advice, change", CASES, ids=[case[0] for case in CASES])
def test_the_advice_mends_the_warning(tmp_path, code, config, advice, change):
    config = config | {"seed": 1}
    message, = messages(mdp.run(config, tmp_path), code)
    assert advice in message
    assert not messages(mdp.run(config | change, tmp_path if change.keys() <= SAME_POINT else None), code)


def test_every_warning_of_the_manual_is_tried():
    manual = (Path(__file__).parents[2] / "docs/output.md").read_text()
    rows = re.findall(r"^\| (`.*?) \|", manual[manual.index("### Warnings"):manual.index("## series.h5")], re.MULTILINE)
    tried = {case[0] for case in CASES} | OF_PYTHON
    assert set(re.findall(r"\w+", " ".join(rows))) == tried | WITHOUT_ADVICE | TOO_COSTLY
