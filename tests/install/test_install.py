import json
import os
import shutil
import sys

import pytest
from installed import BUILD, CMAKE, call, check_example


def from_cmake(place):
    call(CMAKE, "--install", BUILD, "--prefix", place / "first")
    return (place / "first").rename(place / "moved prefix")


def from_debian_package(place):
    if not shutil.which("dpkg-shlibdeps") or "CONDA_PREFIX" in os.environ:
        pytest.skip("not built with Debian's libraries")
    call(CMAKE.with_name("cpack"), "-B", place, cwd=BUILD)
    package, = place.glob("mdpworm_*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert "libhdf5" in depends and "python3-h5py" in depends
    call("dpkg-deb", "--extract", package, place / "root")
    return place / "root/usr"


@pytest.mark.parametrize("install", [from_cmake, pytest.param(from_debian_package, marks=pytest.mark.slow)])
def test_an_installation_runs_a_scan_its_report_and_the_example(tmp_path, install):
    prefix = install(tmp_path)
    data = prefix / "share/mdpworm"
    call(prefix / "bin/mdpworm", "run", data / "configs/qed-sign.json", "--set", "sweeps=100", "--set", "beta=[0.1,1]",
         "--set", "mass=1", cwd=tmp_path)
    call(prefix / "bin/mdpworm-report", "results/qed-sign", "--point", "0", cwd=tmp_path)
    assert "Average sign against β" in (tmp_path / "results/qed-sign/report.html").read_text()
    start = "import sys; sys.path[0] = sys.argv[1]; import mdpworm; print(mdpworm.run(sys.argv[2]))"
    assert "condensate" in call(sys.executable, "-B", "-c", start, prefix / "lib/python3/dist-packages",
                                data / "configs/su3-picture.json", cwd=tmp_path)
    assert json.loads((data / "config.schema.json").read_text())["title"] == "mdpworm config"
    assert "MIT" in (prefix / "share/doc/mdpworm/copyright").read_text()
    check_example(data / "examples/first_chain", tmp_path / "example", f"-DCMAKE_PREFIX_PATH={prefix}")
