"""Two flavours of QCD in continuous time."""

import numpy as np
import pytest
from agreement import codes, expect, sample, solve
from matplotlib.figure import Figure

import mdpworm

TWO = {"model": "continuous-time", "flavours": 2}
PAIR = TWO | {"group": "SU(3)", "lattice": [2], "temperature": 1, "mass": 0.2, "mu": 0.4, "mu_isospin": 0.15}
DENSITIES = ["baryon_density", "isospin_density", "condensate", "energy", "site_fraction"]


def expect_solver(config, sweeps, names, relative, absolute=0.0, **method):
    for point, exact in zip(sample(config, sweeps, **method), solve(config), strict=True):
        assert not point.warnings
        expect(point, exact, relative, absolute, names)


def test_the_sign_moves_the_density_as_it_does_in_the_solver():
    config = PAIR | {"temperature": 0.5, "mass": 0, "mu": 0.5, "mu_isospin": 0, "measure": ["helicity"]}
    (point,), (exact,) = sample(config, 100000), solve(config)
    expect(point, exact, 0.003, names=["baryon_density"])
    expect(point, exact, 0.01, names=["helicity_modulus", "helicity_modulus_abs"])
    assert abs(point.estimate("baryon_density_abs").mean - exact.estimate("baryon_density").mean) > 0.005


# A meson's head can be shut in between hops. Unless it is freed, the first point's susceptibility is 1% low.
@pytest.mark.parametrize("config, precision", [
    (TWO | {"group": "U(2)", "lattice": [2], "temperature": 0.4, "mass": 0}, 0.0025),
    (TWO | {"group": "U(1)", "lattice": [2, 2], "temperature": 0.6, "mass": 0.1, "mu_isospin": -0.2}, 0.015),
    (PAIR, 0.015)])
def test_correlators_and_currents(config, precision):
    names = ["susceptibility", "pion_correlator", "charged_pion_correlator", "correlator"]
    expect_solver(config | {"measure": ["correlator", "helicity"]}, 60000,
                  names + ["helicity"] * (config["mass"] == 0), precision)


# Pions displace the monomers of heavy quarks, from about mu_isospin = mass on, and soon saturate the lattice.
@pytest.mark.parametrize("mu_isospin", [1.2, 1.7, -1.9, 2.1, 50])
def test_cold_heavy_quarks_find_their_isospin(mu_isospin):
    config = TWO | {"group": "U(3)", "lattice": [2], "temperature": 0.1, "mass": 1.5, "mu_isospin": mu_isospin}
    (point,), (exact,) = sample(config, 1000, thermalization=50), solve(config)
    expect(point, {name: exact.observables[name] for name in ("isospin_density", "condensate")}, 0, 0.1)


def test_a_saturated_lattice_warns_of_baryons_that_bind():
    config = PAIR | {"temperature": 0.3, "mass": 0.002, "mu": -1.3, "mu_isospin": 2}
    assert any("bind" in warning for warning in sample(config, 500)[0].warnings_about("baryon_density"))


@pytest.mark.parametrize("temperature, method", [(0.17, {}), (0.1, {"sampling": "multicanonical", "chains": 5})])
def test_cold_sites_change_their_baryon_number(temperature, method):
    config = PAIR | {"temperature": temperature, "mass": 0.05, "mu": 0.39, "mu_isospin": 0.05}
    assert min(solve(config)[0].estimate(f"site_fraction_{baryons}").mean for baryons in range(3)) > 0.1
    expect_solver(config, 10000, ["site_fraction", "condensate", "isospin_density"], 0, 0.04, **method)


def test_a_cold_plane_makes_round_trips():
    point, = sample(PAIR | {"lattice": [2, 2], "temperature": 0.2, "mass": 0.05, "sampling": "multicanonical"}, 20000)
    assert point.fields["round_trips"] > 40 and point.estimate("transition_mu").error < 0.01


def test_one_multicanonical_run_serves_every_mu_and_the_free_energy():
    config = PAIR | {"temperature": 0.6, "mu": [-0.6, 0, 0.3, 0.8], "measure": ["free_energy", "nuclear_potential"]}
    expect_solver(config, 30000, [*DENSITIES, "free_energy", "static_baryon_energy", "isospin_susceptibility"], 0.02,
                  0.005, sampling="multicanonical")


def test_the_free_energy_of_a_direct_run():
    expect_solver(PAIR | {"measure": ["free_energy"]}, 2000, ["free_energy"], 0.003)


def test_an_imaginary_mu():
    expect_solver(PAIR | {"mu": 0, "mu_imaginary": 0.3}, 20000, [*DENSITIES, "baryon_density_imaginary"], 0.02, 0.005)


def test_reweighting_in_the_temperature():
    moved, = mdpworm.reweight(sample(PAIR | {"measure": ["reweighting"], "bins": 1024}, 30000), temperature=[0.9])
    exact, = solve(PAIR | {"temperature": 0.9, "mu": 0.36, "mu_isospin": 0.135})
    assert moved.parameter("mu_isospin") == 0.135
    expect(moved, {name: exact.observables[name] for name in ("energy", "susceptibility", "baryon_density")}, 0.04)


def test_the_ladder_agrees_with_the_direct_sign():
    config = PAIR | {"lattice": [6, 4, 4], "mass": 0.1, "mu": 0.6, "mu_isospin": 0}
    (ladder,), (direct,) = sample(config, 4000, sign_method="expansion"), sample(config, 16000)
    assert ladder.fields["expansion"]["way"] == "ladder"
    assert [kind["kind"] for kind in ladder.fields["expansion"]["carriers"]["kind"]] == ["pion_exchange"]
    expect(ladder, {name: direct.observables[name] for name in ("delta_f", "baryon_density", "condensate")}, 0.06)


def test_a_direct_chain_between_cold_phases_warns():
    config = PAIR | {"lattice": [6, 6, 4], "temperature": 0.3, "mass": 0.1, "mu": 0.75, "start": "full"}
    assert "stuck_in_phase" in codes(sample(config, 100, thermalization=20)[0])


def test_configurations_give_the_densities_and_a_picture():
    sampler, rows = mdpworm.Sampler(PAIR | {"seed": 1}), []
    for _ in range(4000):
        sampler.sweep(2)
        state = sampler.configuration()
        lines, modes = state.world_lines, state.isospin.occupations
        assert (modes.sum(axis=-1) == 3 * (2 + lines.baryons)).all()
        assert (modes[..., ::2].sum(axis=-1) == lines.levels).all()
        assert len(state.isospin.of_hops) == len(lines.hops) and set(state.isospin.of_flips) <= {0, 1}
        rows.append((state.sign, (modes @ [1, 1, -1, -1]).mean() / 2, -(len(lines.hops) + len(lines.flips)) / 2))
    signs, *series = np.array(rows).T
    exact, = solve(PAIR)
    for name, values in zip(("isospin_density", "energy"), series):
        found = mdpworm.estimate(values, signs)
        assert abs(found.mean - exact.estimate(name).mean) < 4 * found.error < 0.1
    assert signs.min() == -1

    sampler = mdpworm.Sampler(PAIR | {"lattice": [24], "temperature": 0.5, "seed": 1})
    sampler.sweep(10)
    ax = Figure().subplots()
    mdpworm.plots.configuration(ax, sampler.configuration())
    assert {"hop of uū", "hop of ud̄", "level of one baryon"} <= set(ax.get_legend_handles_labels()[1])


@pytest.mark.parametrize("change, message", [
    ({"group": "SU(5)"}, '"flavours".*4 colours'), ({"flavours": 1}, '"mu_isospin".*"flavours": 2')])
def test_what_it_cannot_sample_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        sample(PAIR | change, 1)


def test_the_solver_refuses_too_many_states():
    with pytest.raises(ValueError, match='"lattice".*states'):
        solve(PAIR | {"lattice": [4]})
