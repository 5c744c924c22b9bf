"""The rules of docs/architecture.md that a search can check."""

import os
import re
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2] / "src"
# From the bottom up. A folder may include those of earlier rows.
LAYERS = [["core"], ["series", "matter", "gauge", "exact"], ["hmc"], ["moves", "estimates"], ["measures"],
          ["models"], ["methods"], ["config"], ["io"], ["run"], ["cli"], ["python"]]
HEIGHT = {folder: height for height, row in enumerate(LAYERS) for folder in row}
STRANGERS = {("estimates", "matter"), ("estimates", "gauge"), ("moves", "exact"), ("measures", "exact")}
PHYSICS = ("multicanonical", "integration", "sign", "delta_f", "condensate", "susceptibility", "plaquette", "baryons?",
           "monomers?", "dimers?", "fluxes", "flux", r"\w+-link", "isospin", "wilson", "polyakov")


def sources(folder=""):
    return sorted((SOURCE / folder).rglob("*.[ch]pp"))


def is_allowed(file, header):
    own, other = file.parts[0], header.parts[0]
    if other == "mdp":
        return True
    if other == "models" and len(header.parts) > 2:
        return file.parent == header.parent  # only the registry knows a model
    return own == other or (HEIGHT[other] < HEIGHT[own] and (own, other) not in STRANGERS)


def test_every_folder_has_a_layer():
    assert {file.relative_to(SOURCE).parts[0] for file in sources()} == set(HEIGHT)


def test_no_include_points_up_or_into_another_model():
    includes = [(file.relative_to(SOURCE), Path(header)) for file in sources()
                for header in re.findall(r'^#\s*include "(.+)"', file.read_text(), re.MULTILINE)]
    assert len(includes) > 500
    assert [pair for pair in includes if not is_allowed(*pair)] == []


@pytest.mark.parametrize("file, header", [("moves/a.cpp", "models/chain.hpp"), ("matter/a.hpp", "gauge/plane.hpp"),
                                          ("run/a.cpp", "models/qed/a.hpp"), ("models/a/a.cpp", "models/qed/a.hpp")])
def test_the_rule_can_fail(file, header):
    assert not is_allowed(Path(file), Path(header))


@pytest.mark.parametrize("folder", ["cli", "run", "io", "config"])
def test_the_upper_layers_name_no_physics(folder):
    keys = subprocess.run([os.environ["MDPWORM"], "keys"], capture_output=True, text=True, check=True).stdout
    models = re.findall(r"^### (\S+)$", keys, re.MULTILINE)
    assert len(models) >= 3
    word = re.compile(rf"(?<![a-z])({'|'.join([*models, *PHYSICS])})(?![a-z])", re.IGNORECASE)
    assert [(file.name, found) for file in sources(folder) if file.stem != "migrations"
            for found in word.findall(file.read_text())] == []
