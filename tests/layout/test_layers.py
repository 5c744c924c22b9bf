"""The rules of docs/architecture.md that a search can check."""

import os
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2] / "src"
# From the bottom up. A folder may include those of earlier rows.
LAYERS = [["core"], ["series"], ["estimates"], ["chain"], ["gauge", "quarks"], ["models"], ["methods"], ["config"],
          ["io"], ["run"], ["cli"], ["python"]]
HEIGHT = {folder: height for height, row in enumerate(LAYERS) for folder in row}
PHYSICS = ("multicanonical", "integration", "sign", "delta_f", "condensate", "susceptibility", "plaquette", "baryons?",
           "monomers?", "dimers?", "fluxes", "flux", r"\w+-link", "isospin", "wilson", "polyakov")


def sources(folder=""):
    return sorted((SOURCE / folder).rglob("*.[ch]pp"))


def includes():
    return [(file.relative_to(SOURCE), Path(header)) for file in sources()
            for header in re.findall(r'^#\s*include "(?!mdp/)(.+)"', file.read_text(), re.MULTILINE)]


def model_of(file):
    return file.parts[1] if file.parts[0] == "models" and len(file.parts) > 2 else None


def is_allowed(file, header):
    if model_of(header):
        return model_of(file) == model_of(header)  # only the registry knows a model
    return file.parts[0] == header.parts[0] or HEIGHT[header.parts[0]] < HEIGHT[file.parts[0]]


def serving_one_model(pairs):
    """The shared files that one model alone reaches. A header and its source count as one."""
    needs = defaultdict(set)
    for file, header in pairs:
        needs[file.with_suffix("")].add(header.with_suffix(""))
    users = defaultdict(set)
    for start in list(needs):
        user = model_of(start) or ("above" if HEIGHT[start.parts[0]] > HEIGHT["models"] else None)
        waiting = [start] if user else []
        while waiting:
            unit = waiting.pop()
            if user not in users[unit]:
                users[unit].add(user)
                waiting += needs[unit]
    return sorted(str(unit) for unit, own in users.items()
                  if not model_of(unit) and len(own) == 1 and own != {"above"})


def test_every_folder_has_a_layer():
    assert {file.relative_to(SOURCE).parts[0] for file in sources()} == set(HEIGHT)


def test_no_include_points_up_or_into_another_model():
    assert len(includes()) > 500
    assert [pair for pair in includes() if not is_allowed(*pair)] == []


@pytest.mark.parametrize("file, header", [("quarks/a.cpp", "models/registry.hpp"), ("quarks/a.hpp", "gauge/plane.hpp"),
                                          ("run/a.cpp", "models/qed/a.hpp"), ("models/a/a.cpp", "models/qed/b/a.hpp")])
def test_the_rule_can_fail(file, header):
    assert not is_allowed(Path(file), Path(header))


def test_no_shared_folder_holds_code_that_one_model_alone_uses():
    assert serving_one_model(includes()) == []
    stray = [(Path("models/qed/a.cpp"), Path("gauge/a.hpp")), (Path("gauge/a.cpp"), Path("core/b.hpp"))]
    assert serving_one_model(includes() + stray) == ["core/b", "gauge/a"]


@pytest.mark.parametrize("folder", ["cli", "run", "io", "config"])
def test_the_upper_layers_name_no_physics(folder):
    keys = subprocess.run([os.environ["MDPWORM"], "keys"], capture_output=True, text=True, check=True).stdout
    models = re.findall(r"^### (\S+)$", keys, re.MULTILINE)
    assert len(models) >= 3
    word = re.compile(rf"(?<![a-z])({'|'.join([*models, *PHYSICS])})(?![a-z])", re.IGNORECASE)
    assert [(file.name, found) for file in sources(folder) if file.stem != "migrations"
            for found in word.findall(file.read_text())] == []
