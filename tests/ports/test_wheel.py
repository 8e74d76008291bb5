"""The wheel, installed in a fresh environment. scripts/ports runs this."""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import mphi

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(sysconfig.get_path("scripts"), "mphi")
OF_GLIBC = re.compile(r"(ld-linux-x86-64|lib(c|m|dl|rt|pthread))\.so\.\d")


def test_it_is_small_and_on_the_stable_abi():
    [wheel] = ROOT.glob("dist/*.whl")
    assert wheel.stat().st_size < 15e6
    assert "-cp311-abi3-manylinux_2_28_x86_64" in wheel.name
    assert ("abi3" in mphi._core.__file__) == (sys.version_info >= (3, 12))


@pytest.mark.parametrize("binary", [mphi._core.__file__, PROGRAM], ids=["module", "program"])
def test_it_needs_only_the_c_library(binary):
    table = subprocess.check_output(["objdump", "-p", binary], text=True)
    needed = re.findall(r"NEEDED +(\S+)", table)
    assert needed
    assert [name for name in needed if not OF_GLIBC.fullmatch(name)] == []
    assert str(ROOT) not in table.replace(str(binary), "")


@pytest.mark.parametrize("order", ["h5py, mphi", "mphi, h5py"])
def test_it_shares_a_process_with_h5py(order, tmp_path):
    code = f"""import {order}
results = mphi.run({str(ROOT / "examples" / "prc-beam.toml")!r})
results.save("a.h5")
with h5py.File("a.h5") as file:
    results.save("b.h5")
    assert list(file["moment_curvature/moment"]) == list(results["moment_curvature.moment"])
    assert mphi.load("a.h5") == results"""
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")
