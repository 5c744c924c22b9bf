"""The mechanics of "sign_method": "expansion". tests/physics has its statistics."""

import numpy as np
import pytest

import mdpworm as mdp

LADDER = {"model": "qed", "lattice": [16, 16], "beta": 0.3, "mass": 0.2, "sign_method": "expansion", "sweeps": 400,
          "thermalization": 50, "chains": 2, "seed": 1}
SECTORS = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4, 4], "mass": 0.1, "mu": [0.4, 0.6],
           "sampling": "multicanonical", "sign_method": "expansion", "sweeps": 4000, "chains": 2, "seed": 1}


def test_a_ladder_gives_its_evidence_and_its_carriers():
    point, = mdp.run(LADDER)
    expansion = point.fields["expansion"]
    assert (expansion["way"], expansion["fugacities"], expansion["largest_small"]) == ("ladder", [0.125, 1, 2], 64)
    condensate = expansion["observables"]["condensate"]
    assert condensate["orders"][0] == pytest.approx(condensate["rungs"][1])
    assert 0 < condensate["truncation"] < point.estimate("condensate").error
    assert point.estimate("log_sign").mean == pytest.approx(-256 * point.estimate("delta_f").mean)
    by_size, by_kind = (sum(row["negative"]["mean"] for row in expansion["carriers"][sort])
                        for sort in ("size", "kind"))
    assert by_size == pytest.approx(by_kind) == pytest.approx(-point.estimate("log_sign").mean / 2, rel=0.25)
    assert {"plaquette", "hexagon", "longer_loop"} <= {row["kind"] for row in expansion["carriers"]["kind"]}
    # Each loop's weight counts with its sign, so the negative plaquettes take away from the positive ones.
    smallest = point.fields["loops"]["length"][0]
    assert smallest["signed"]["mean"] == pytest.approx(
        smallest["count"]["mean"] - 2 * smallest["negative"]["mean"], rel=0.2)


@pytest.mark.parametrize("config", [LADDER | {"lattice": [4, 4]}, LADDER | {"representation": "determinant"},
                                    SECTORS | {"group": "SU(2)", "sweeps": 300}])
def test_where_the_sign_is_good_or_absent_the_numbers_are_those_of_a_direct_run(config):
    config = config | {"lattice": [4, 4]}
    expanded, direct = (mdp.run(config | {"sign_method": method})[0] for method in ("expansion", "direct"))
    assert expanded.estimate("log_sign").mean == pytest.approx(np.log(direct.estimate("sign").mean))
    del expanded.fields["observables"]["log_sign"]
    assert expanded.fields["observables"] == direct.fields["observables"]


def test_a_point_does_not_depend_on_the_others_and_seconds_are_its_whole_budget():
    assert mdp.run(LADDER | {"beta": [0.001, 0.3]})[1].fields == mdp.run(LADDER)[0].fields
    timing, = mdp.run(LADDER | {"sweeps": None, "seconds": 0.6}, threads=2)[0].run.provenance["timings"]
    assert timing["seconds"] > 0.3


def test_merged_runs_use_every_rung_that_any_of_them_has():
    config = LADDER | {"lattice": [20, 20], "beta": 0.1}
    runs = [mdp.run(config | {"sweeps": 200}), mdp.run(config | {"seed": 2, "sweeps": 2500})]
    assert [len(run[0].fields["expansion"]["fugacities"]) for run in runs] == [3, 5]
    merged, = mdp.merge(*runs)
    assert merged.fields["expansion"]["fugacities"] == runs[1][0].fields["expansion"]["fugacities"]
    mean, error, _ = merged.estimate("condensate")
    assert error < runs[0][0].estimate("condensate").error
    assert mean == pytest.approx(runs[1][0].estimate("condensate").mean, abs=2 * error)


def test_a_precision_is_reached_with_the_same_numbers_on_three_ranks(mdpworm, three_ranks):
    config = LADDER | {"sweeps": 10 ** 6, "precision": {"log_sign": 0.05}}
    point, = mdp.run(config, threads=1)
    assert point.fields["expansion"]["way"] == "ladder" and point.fields["sweeps"] > 256
    assert point.estimate("log_sign").error <= -0.05 * point.estimate("log_sign").mean
    assert mdpworm.run(config, launcher=three_ranks)["points"] == [point.fields]


def test_a_sampler_draws_from_the_absolute_weights():
    configurations = []
    for method in ("expansion", "direct"):
        sampler = mdp.Sampler(LADDER | {"sign_method": method})
        sampler.sweep(5)
        configurations.append(sampler.configuration().monomers)
    assert (configurations[0] == configurations[1]).all()


def test_cumulants_by_baryon_number_agree_with_the_point_and_with_direct_signs():
    expanded, direct = (mdp.run(SECTORS | {"sign_method": method})[1] for method in ("expansion", "direct"))
    assert expanded.fields["expansion"]["way"] == "cumulants"
    ours, theirs = mdp.baryon_cumulants(expanded), mdp.baryon_cumulants(direct)
    assert ours.mean[0] == pytest.approx(16 * expanded.estimate("baryon_density").mean)
    assert (abs(ours.mean - theirs.mean) < 4 * np.hypot(ours.error, theirs.error))[:3].all()


@pytest.mark.parametrize("config, pictures", [(LADDER, ["orders", "ladder", "carriers"]), (SECTORS, ["orders"])])
def test_the_report_draws_the_evidence(mdpworm, config, pictures):
    mdpworm.run(config | {"sweeps": 400})
    done = mdpworm.report("out", "--figures", "svg")
    assert (done.returncode, done.stderr) == (0, "")
    for name in pictures:
        assert list((mdpworm.directory / "out/report-figures").glob(f"*{name}*.svg")), name
