"""The package's modules stand in layers."""

import ast
import graphlib
from pathlib import Path

import pytest

import mdpworm as mdp


def imports_of(package):
    """The modules of the package that each one imports, also inside a function or for its types alone."""
    files = {".".join(file.relative_to(package.parent).with_suffix("").parts): file for file in package.rglob("*.py")}
    names = {name.removesuffix(".__init__") for name in files}

    def imported(name, node):
        if isinstance(node, ast.Import):
            return [alias.name for alias in node.names]
        if not isinstance(node, ast.ImportFrom):
            return []
        source = ".".join(name.split(".")[:-node.level] + ([node.module] if node.module else []))
        wanted = [f"{source}.{alias.name}" for alias in node.names if alias.name != "_core"]
        return [own if own in names else source for own in wanted]
    return {name.removesuffix(".__init__"): names & {other for node in ast.walk(ast.parse(file.read_bytes()))
                                                     for other in imported(name, node)} for name, file in files.items()}


def test_the_imports_form_no_circle():
    imports = imports_of(Path(mdp.__file__).parent)
    assert "mdpworm.tables" in imports["mdpworm.results"] and "mdpworm.results" in imports["mdpworm.report.command"]
    graphlib.TopologicalSorter(imports).prepare()


@pytest.mark.parametrize("way_back", ["def f():\n    from .a import x", "if TYPE_CHECKING:\n    from . import a",
                                      "import ring.a", "from ring.a import x"])
def test_a_hidden_circle_is_found(tmp_path, way_back):
    (tmp_path / "ring").mkdir()
    (tmp_path / "ring/a.py").write_text("from .b import y")
    (tmp_path / "ring/b.py").write_text(way_back)
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports_of(tmp_path / "ring")).prepare()


def test_the_classes_of_results_are_where_scripts_and_pickles_look_for_them():
    for name in ("Diagnostic", "Estimate", "Estimates", "Grid", "NoMatchWarning", "Point", "Results", "Run"):
        assert getattr(mdp.results, name) is getattr(mdp, name)
