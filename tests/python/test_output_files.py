"""Result files in other people's tools, and outputs whose names belie them."""

import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import attempt

import mphi

FC = "materials.concrete.fc"
ROWS = 4500  # more than one chunk
needs_tools = pytest.mark.skipif(not shutil.which("h5repack"), reason="needs hdf5-tools")
pytestmark = pytest.mark.filterwarnings("error::mphi.ModelWarning")


@pytest.fixture(autouse=True)
def inputs(scratch_folder, beam):
    Path("beam.toml").write_text(mphi.Model(beam).to_toml())
    Path("shear.toml").write_text(mphi.Model(beam | {"shear": {"shear_span": 1500}}).to_toml())
    Path("one.csv").write_text(f"{FC},measured.ultimate.moment\n30,3e8\n")


def written(kind: str) -> str:
    """The name of a new result file of this kind."""
    Path("long.csv").write_text(
        f"name,{FC},moment_curvature.points\n"
        + "".join(f"case{i},{30 + i / ROWS},\n" for i in range(ROWS))
        + "late results,30,5\n"
    )
    if kind == "saved":
        mphi.batch("beam.toml", "long.csv").save("out.h5")
        return "out.h5"
    arguments = {
        "run": ["run", "beam.toml"],
        "shear": ["run", "shear.toml"],
        "batch": ["batch", "beam.toml", "long.csv"],
        "one row": ["batch", "beam.toml", "one.csv"],
    }
    assert attempt(*arguments[kind], "-o", "out.h5").returncode == 0
    return "out.h5"


def tool(*arguments: str) -> str:
    done = subprocess.run(arguments, capture_output=True, text=True, errors="replace")
    assert (done.returncode, done.stderr) == (0, ""), arguments
    return done.stdout


@needs_tools
@pytest.mark.parametrize("kind", ["run", "shear", "batch", "one row", "saved"])
def test_the_hdf5_tools_take_a_result_file(kind):
    name = written(kind)
    results = mphi.load(name)
    assert "format_version" in tool("h5dump", "-H", name)
    assert "Dataset" in tool("h5ls", "-r", name)
    assert "DATA" in tool("h5dump", "-d", "warnings", name)
    for options in ["", "-f GZIP=6", "-f SHUF -f GZIP=1 -f FLET", "-f NONE", "-l CONTI"]:
        tool("h5repack", *options.split(), name, "packed.h5")
        tool("h5diff", name, "packed.h5")
        assert mphi.load("packed.h5") == results
    tool("h5copy", "-i", name, "-o", "copy.h5", "-s", "/", "-d", "/copy")
    tool("h5diff", name, "copy.h5", "/ultimate", "/copy/ultimate")


@needs_tools
def test_h5diff_compares_every_column_of_a_batch():
    shutil.copy(written("one row"), "first.h5")
    assert tool("h5diff", "-c", "first.h5", "out.h5") == ""


@pytest.mark.parametrize("kind", ["batch", "saved"])
def test_a_damaged_number_or_text_in_a_batch_file_is_found(kind):
    file = Path(written(kind))
    whole = file.read_bytes()
    moment = np.float64(mphi.load(file)["ultimate.moment"][ROWS - 1]).tobytes()
    for part in [b"case1234", moment]:
        file.write_bytes(whole.replace(part, bytes([part[0] ^ 1]) + part[1:]))
        with pytest.raises(mphi.InputError, match="damaged"):
            mphi.load(file)
    with h5py.File(file) as results, pytest.raises(OSError):
        results["ultimate/moment"][:]


def test_h5py_may_still_edit_a_batch_file():
    with h5py.File(written("one row"), "r+") as results:
        results["ultimate/moment"][0] = 1
    assert mphi.load("out.h5")["ultimate.moment"][0] == 1


@pytest.mark.parametrize(
    ("command", "name", "format", "start"),
    [
        ("run beam.toml -o", "x.csv", "HDF5", b"\x89HDF"),
        ("run beam.toml -o", "x.JSON", "HDF5", b"\x89HDF"),
        ("run beam.toml --report", "x.pdf", "HTML", b"<"),
        ("batch beam.toml one.csv -o", "x.xlsx", "HDF5", b"\x89HDF"),
        ("batch beam.toml one.csv --csv", "x.xlsx", "CSV", b"\xef\xbb\xbfname"),
        ("batch beam.toml one.csv --csv", "x.csv.gz", "CSV", b"\xef\xbb\xbfname"),
        ("validate beam.toml one.csv --report", "x.docx", "HTML", b"<"),
    ],
)
def test_a_name_that_belies_its_format_is_warned_of(command, name, format, start):
    done = attempt(*command.split(), name)
    assert done.returncode == 0 and f"warning: {name} is written as {format}" in done.stderr
    assert Path(name).read_bytes().startswith(start)


def test_a_fitting_or_unknown_extension_is_not():
    for command in [
        "run beam.toml -o x.HDF5 --report x.htm",
        "run beam.toml -o x.rev2 --report x",
        "batch beam.toml one.csv --csv x.txt",
    ]:
        done = attempt(*command.split())
        assert done.returncode == 0 and "warning" not in done.stderr


def test_python_warns_of_such_a_name_too(beam):
    results = mphi.run(beam)
    with pytest.warns(mphi.ModelWarning, match="is written as HDF5"):
        results.save("x.csv")
    with pytest.warns(mphi.ModelWarning, match="is written as HTML"):
        results.save_report("x.pdf")
    assert mphi.load("x.csv") == results
