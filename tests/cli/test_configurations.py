"""configurations.jsonl, read by its documented conventions alone."""

import itertools
import json
import math
import shutil

import pytest

SU3 = {"model": "strong-coupling", "group": "SU(3)", "lattice": [2, 4, 2], "mass": 0.1, "mu": [0.3, 0.6]}
QED = {"model": "qed", "lattice": [4, 6], "beta": 1, "mass": [0, 0.2]}
FLUX = {"model": "qed", "representation": "flux", "lattice": [4, 2, 2], "beta": 1.5, "mass": [0, 0.3]}


def read(mdpworm):
    return [json.loads(line) for line in (mdpworm.directory / "out/configurations.jsonl").read_text().splitlines()]


def step(lattice, site, move):
    """The next site, and the sign of the step with time antiperiodic."""
    axis, direction = abs(move) - 1, 1 if move > 0 else -1
    strides = [math.prod(lattice[:i]) for i in range(len(lattice))]
    x = [site // stride % extent for stride, extent in zip(strides, lattice)]
    moved = (x[axis] + direction) % lattice[axis]
    twisted = axis == len(lattice) - 1 and moved != x[axis] + direction
    return site + (moved - x[axis]) * strides[axis], direction * (-1) ** (sum(x[:axis]) + twisted)


@pytest.mark.parametrize("config, colours", [(SU3, 3), (QED, 1), (FLUX, 1)])
def test_every_configuration_keeps_the_constraint_and_its_sign(mdpworm, config, colours):
    # One in forty of the massive flux configurations is negative.
    mdpworm.run(config | {"sweeps": 2000, "configurations": 401, "seed": 1})
    configurations = read(mdpworm)
    assert [one["point"] for one in configurations] == [0] * 401 + [1] * 401
    assert {one["sign"] for one in configurations} == {1, -1}
    for one in configurations:
        lattice, slots = one["lattice"], list(one["monomers"])
        for link, dimers in enumerate(one["dimers"]):
            site, axis = divmod(link, len(lattice))
            slots[site] += dimers
            slots[step(lattice, site, axis + 1)[0]] += dimers
        for loop in one["loops"]:
            site, sign = loop["start"], -1
            for move in loop["steps"]:
                slots[site] += colours
                site, factor = step(lattice, site, move)
                sign *= factor
            assert site == loop["start"]
            assert config is QED or sign == loop["sign"]  # an electron loop's sign needs the gauge field too
        assert slots == [colours] * math.prod(lattice)
        assert one["sign"] == math.prod(loop["sign"] for loop in one["loops"])


def test_loops_cancel_the_boundary_of_the_fluxes(mdpworm):
    mdpworm.run(FLUX | {"sweeps": 100, "configurations": 20, "seed": 1})
    lattice, planes = FLUX["lattice"], list(itertools.combinations(range(3), 2))
    for one in read(mdpworm):
        paths = [(loop["start"], loop["steps"], 1) for loop in one["loops"]]
        for index, flux in enumerate(one["fluxes"]):
            mu, nu = planes[index % len(planes)]
            paths.append((index // len(planes), [mu + 1, nu + 1, -mu - 1, -nu - 1], flux))
        current = [0] * len(one["dimers"])
        for site, moves, charge in paths:
            for move in moves:
                before, site = site, step(lattice, site, move)[0]
                current[3 * (before if move > 0 else site) + abs(move) - 1] += charge if move > 0 else -charge
        assert any(one["fluxes"]) and not any(current)


def test_quarks_cancel_the_colour_flux_and_fill_every_site(mdpworm):
    lattice, planes = [4, 2, 2], list(itertools.combinations(range(3), 2))
    point, = mdpworm.run({"model": "qcd", "group": "SU(3)", "lattice": lattice, "beta": 2, "mass": 0.1, "mu": 0.5,
                          "sweeps": 100, "configurations": 400, "seed": 1})["points"]
    configurations = read(mdpworm)
    for one in configurations:
        slots, charge = list(one["monomers"]), [0] * len(one["dimers"])
        links = [(link, dimers, dimers) for link, dimers in enumerate(one["dimers"])]
        for link, along, against in links + [row[:3] for row in one["frozen_links"]]:
            site, axis = divmod(link, 3)
            slots[site] += along
            slots[step(lattice, site, axis + 1)[0]] += against
            charge[link] += along - against
        paths = [(loop["start"], loop["steps"], 3, 0) for loop in one["loops"]]
        for index, *highest in one["irreps"]:
            mu, nu = planes[index % 3]
            paths.append((index // 3, [mu + 1, nu + 1, -mu - 1, -nu - 1], 0, sum(highest)))
        for site, moves, quarks, boxes in paths:
            for move in moves:
                slots[site] += quarks
                before, site = site, step(lattice, site, move)[0]
                charge[3 * (before if move > 0 else site) + abs(move) - 1] += boxes if move > 0 else -boxes
        assert slots == [3] * 16 and not any(boxes % 3 for boxes in charge)
    # Every sweep was written, and every fourth is counted, so the histogram and the sign are those of the file.
    written = [row[1:] for one in configurations[::4] for row in one["irreps"]]
    assert len(point["loops"]["irreps"]) > 2 and {one["sign"] for one in configurations} == {1, -1}
    for row in point["loops"]["irreps"]:
        assert row["count"]["mean"] == pytest.approx(written.count(row["irrep"]) / 100)


def test_the_file_does_not_depend_on_the_threads(mdpworm):
    files = []
    for threads in "13":
        mdpworm.run(SU3 | {"sweeps": 3, "configurations": 12, "seed": 1}, "--threads", threads)
        files.append(read(mdpworm))
        shutil.rmtree(mdpworm.directory / "out")
    assert files[0] == files[1] and len(files[0]) == 24


def test_a_timed_run_writes_all_that_were_asked_for(mdpworm):
    mdpworm.run(SU3 | {"seconds": 1e-6, "configurations": 50})
    assert len(read(mdpworm)) == 100
