"""Prints this study's table. Usage: gauge_forms.py DIR..., with the results of gauge-forms-*.json."""

import json
import sys
from pathlib import Path


def main() -> None:
    print("| group | β | form | plaquette | τ_int | merit |\n|---|---|---|---|---|---|")
    for directory in sys.argv[1:]:
        result = json.loads(Path(directory, "result.json").read_text())
        timed = zip(result["points"], result["provenance"]["timings"])
        for point, timing in sorted(timed, key=lambda pair: float(pair[0]["parameters"]["beta"])):
            parameters, plaquette = point["parameters"], point["observables"]["plaquette"]
            merit = (plaquette["mean"] / plaquette["error"]) ** 2 / timing["seconds"]
            print(f"| {parameters['group']} | {parameters['beta']:g} | {parameters['representation']} "
                  f"| {plaquette['mean']:.5f}({1e5 * plaquette['error']:.0f}) | {plaquette['tau_int']:.2g} "
                  f"| {float(f'{merit:.2g}'):,.0f} |")


if __name__ == "__main__":
    main()
