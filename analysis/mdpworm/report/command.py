"""Draws the results of one or several runs of mdpworm, in one HTML file that needs nothing else."""

import argparse
import sys
import warnings
from pathlib import Path

from ..cautions import RepeatedDataWarning
from ..export import write_csv, write_pyerrors
from ..results import Results, load
from .page import Page

REFUSED, FAILED = 2, 1


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="mdpworm-report", description=__doc__)
    parser.add_argument("directories", metavar="DIR", type=Path, nargs="+", help="holds a result.json")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="default: report.html in the first DIR")
    parser.add_argument("--figures", choices=("pdf", "svg", "png"), action="append", default=[],
                        help="also save each figure, in a folder beside FILE")
    parser.add_argument("--point", metavar="N", type=int, action="append",
                        help="show this point in detail; may be repeated (default: four, evenly spaced)")
    parser.add_argument("--csv", metavar="FILE", type=Path, help="also write the numbers as a table")
    parser.add_argument("--pyerrors", metavar="FILE", type=Path, help="also write them for pyerrors, as FILE.json.gz")
    return parser.parse_args()


def _check(arguments: argparse.Namespace, results: Results) -> None:
    if unknown := set(arguments.point or []) - {point.index for point in results}:
        raise ValueError(f"--point: there is no point {min(unknown)}")
    for file in (file for file in (arguments.output, arguments.csv, arguments.pyerrors) if file):
        if file.name in ("result.json", "series.h5", "configurations.jsonl") or file.is_dir():
            raise ValueError(f"{file} is a directory or a run's own file; choose another name")
        if not file.parent.is_dir():
            raise ValueError(f"there is no directory {file.parent}")


def _load(directories: list[Path]) -> tuple[Results, list[str]]:
    """Also gives the warnings, which belong in the page as well as on the terminal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RepeatedDataWarning)
        results = load(*directories)
    warnings.simplefilter("ignore", RepeatedDataWarning)  # the fits and the exports would say it again
    notes = [str(warning.message) for warning in caught if warning.category is RepeatedDataWarning]
    for run in dict.fromkeys(point.run for point in results):
        if run.provenance.get("command") == "run" and not (run.directory / "series.h5").exists():
            notes.append(f"{run.directory / 'series.h5'} is missing, so there are no histories. The command that made "
                         "the run rebuilds it from the checkpoints.")
    return results, notes


def _first_directory(path: Path) -> Path:
    return path.parent if path.is_file() else path


def main() -> int:
    arguments = _arguments()
    status = REFUSED
    try:
        results, notes = _load(arguments.directories)
        _check(arguments, results)
        for note in notes:
            print(f"mdpworm-report: {note}", file=sys.stderr)
        status = FAILED
        output = arguments.output or _first_directory(arguments.directories[0]) / "report.html"
        page = Page(output.with_name(output.stem + "-figures"), arguments.figures, arguments.point)
        output.write_text(page.text(results, notes), encoding="utf-8", errors="replace")
        if arguments.csv:
            write_csv(results, arguments.csv)
        if arguments.pyerrors:
            write_pyerrors(results, arguments.pyerrors)
    except (OSError, ValueError) as error:
        print(f"mdpworm-report: {error}", file=sys.stderr)
        return status
    print(f"The report is {output}" + (f", and its figures are in {page.folder}" if arguments.figures else ""))
    return 0
