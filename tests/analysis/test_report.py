import json
import os
import shutil
from html.parser import HTMLParser

import pytest

SMALL = {"model": "qed", "lattice": [4, 2], "beta": 1, "mass": 0.3, "sweeps": 200, "seed": 1}


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.captions, self.links, self.text = set(), [], [], ""
        self.feed(file.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.captions += [value for name, value in attributes if name == "alt"]
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def report(mdpworm, *arguments):
    done = mdpworm.report(*arguments)
    assert (done.returncode, done.stderr) == (0, "")
    page = Page(mdpworm.directory / "out/report.html")
    assert all(link.startswith(("data:", "#")) for link in page.links) and "script" not in page.tags
    return page


def test_a_scan_gets_curves_a_map_and_files_of_its_figures(mdpworm):
    label = "<script>alert(1)</script> $\\frac$ & β"
    mdpworm.run(SMALL | {"beta": [0.1, 1], "mass": [0.3, 1], "label": label})
    page = report(mdpworm, "out", "--figures", "pdf", "--point", "1", "--csv", "a.csv")
    assert label in page.text
    for start in ("Average sign against β", "Δf against mass", "Average sign over β and mass", "Plaquette against β"):
        assert any(caption.startswith(start) for caption in page.captions), start
    assert (mdpworm.directory / "out/report-figures/qed-sign-beta.pdf").read_bytes().startswith(b"%PDF")
    assert len((mdpworm.directory / "a.csv").read_text().splitlines()) == 5


def test_one_short_point_gets_its_configuration_histories_and_warnings(mdpworm):
    warning, *_ = mdpworm.run(SMALL | {"sweeps": 10, "configurations": 1})["points"][0]["warnings"]
    page = report(mdpworm, "out")
    assert warning in page.text and "Configuration" in page.captions[0] and "τ_int" in page.captions[-1]


def test_a_partial_run_beside_an_exact_one(mdpworm):
    endless = SMALL | {"beta": [0.5, 1], "sweeps": 1e12, "thermalization": 0}
    assert mdpworm.start(endless, "--time-limit", "0.05", "--threads", "1").wait(60) == 75
    assert mdpworm("exact", "study.json", "-o", "exact").returncode == 0
    page = report(mdpworm, "out", "exact")
    assert "This run is partial" in page.text and "Not measured yet" in page.text


@pytest.mark.parametrize("arguments, cause", [(["nowhere"], "no result.json"), (["study.json"], "not a result"),
                                              (["out", "-o", "out/result.json"], "own file"),
                                              (["out", "--point", "5"], "no point 5")])
def test_bad_input_is_refused_in_one_line(mdpworm, arguments, cause):
    mdpworm.run(SMALL)
    done = mdpworm.report(*arguments)
    assert done.returncode == 2 and cause in done.stderr and done.stderr.count("\n") == 1


def test_the_launcher_passes_over_a_python_without_the_libraries_or_says_what_to_install(mdpworm):
    (mdpworm.directory / "numpy.py").write_text("raise ImportError")
    assert mdpworm.report("--help", env=os.environ | {"MDPWORM_PYTHON": shutil.which("false")}).returncode == 0
    done = mdpworm.report("--help", env=os.environ | {"PYTHONPATH": str(mdpworm.directory)})
    assert done.returncode == 1 and "apt-get install" in done.stderr


def test_multicanonical_points_get_their_sectors_and_a_phase_diagram(mdpworm):
    result = mdpworm.run({"model": "strong-coupling", "group": "SU(3)", "sampling": "multicanonical", "lattice": [4, 4],
                          "gamma": [1, 1.5], "mass": 0.1, "mu": 0.4, "sweeps": 2000, "seed": 1})
    assert [row["baryons"] for row in result["points"][0]["canonical"]] == [0, 1, 2, 3, 4]
    captions = report(mdpworm, "out", "--point", "0").captions
    assert "baryon number's weight" in captions[0] and "first-order transition" in captions[1]


@pytest.mark.parametrize("lattices, is_fitted", [([[2, 2], [4, 2], [6, 2]], True), ([[2, 2], [2, 4], [2, 6]], False)])
def test_delta_f_is_extrapolated_in_space_but_not_in_temperature(mdpworm, lattices, is_fitted):
    mdpworm.run(SMALL | {"lattice": lattices, "sweeps": 1000})
    assert any("fitted as" in caption for caption in report(mdpworm, "out", "--point", "0").captions) == is_fitted


def test_two_flavours_are_written_counted_and_drawn_apart(mdpworm):
    result = mdpworm.run(SMALL | {"representation": "flux", "flavours": 2, "mu": 2, "configurations": 1})
    for flavour, winding in zip(result["points"][0]["loops"]["flavours"], ([0, 1], [0, -1]), strict=True):
        assert max(flavour["winding"], key=lambda row: row["count"]["mean"])["winding"] == winding
    written = json.loads((mdpworm.directory / "out/configurations.jsonl").read_text())
    assert {loop["flavour"] for loop in written["loops"]} == {0, 1}
    assert written["monomers"] == [sum(pair) for pair in zip(*(own["monomers"] for own in written["flavours"]))]
    assert "Configuration" in report(mdpworm, "out").captions[0]


def test_a_report_opens_with_the_run_its_main_figure_its_warnings_and_its_contents(mdpworm):
    mdpworm.run(SMALL | {"beta": [0.1, 1], "sweeps": 10})
    page = report(mdpworm, "out", "--point", "1")
    places = [page.text.index(words) for words in ("2 points, over β = 0.1, 1", "Average sign against β",
                                                   "Points with warnings: 2 of 2", "Contents", "Δf against β")]
    assert places == sorted(places)
    text = (mdpworm.directory / "out/report.html").read_text()
    anchors = [link for link in page.links if link.startswith("#")]
    assert len(anchors) == 3 and all(f'id="{link[1:]}"' in text for link in anchors)


def test_static_quarks_baryons_and_the_equation_of_state_are_drawn(mdpworm):
    mdpworm.run({"model": "qcd", "group": "SU(2)", "lattice": [[4, 2], [4, 6]], "beta": 0.5, "mass": 0.5, "seed": 1,
                 "sweeps": 100, "chains": 1, "measure": ["wilson", "baryon_correlator", "free_energy"]})
    captions = report(mdpworm, "out", "--point", "1").captions
    for start in ("Free energy against", "Pressure against", "Static quarks", "Baryons. The baryon mass"):
        assert any(caption.startswith(start) for caption in captions), start
