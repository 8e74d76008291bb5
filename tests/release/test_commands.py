import csv
import json
import tomllib
from collections.abc import Callable
from pathlib import Path

import h5py
import pytest
from pinned_beam import TABLE, TEXT, strength
from pytest import approx

import mphi

Command = Callable[..., str]
STARTERS = """bonded-beam column composite-girder confined-column crack-width cyclic external-beam
    interaction pc-beam prc-beam rc-beam shear-deep-beam shear-opening shear-plate
    shear-web-crushing sheathed-beam unbonded-beam prc"""
STATISTICS = {"count", "mean", "cov", "minimum", "share_below_one"}


@pytest.fixture(autouse=True)
def inputs(scratch_folder: None) -> None:
    Path("beam.toml").write_text(TEXT)
    Path("cases.csv").write_text(TABLE)


def moment_in(path: str) -> object:
    with h5py.File(path) as results:
        assert results["ultimate/moment"].attrs["units"] == "N*mm"
        assert results["model"].asstr()[()] == TEXT
        return results["ultimate/moment"][()]


def is_report(path: str) -> bool:
    return "mphi-report" in Path(path).read_text(encoding="utf-8")


def test_version_and_help(command: Command) -> None:
    assert command("--version") == f"mphi {mphi.__version__}\n"
    assert all(name in command("--help") for name in ["run", "batch", "validate", "new"])


def test_new(command: Command) -> None:
    for kind in STARTERS.split():
        assert "materials" in tomllib.loads(command("new", kind))
    command("new", status=2)


def test_run(command: Command) -> None:
    assert "Pinned" in command("run", "beam.toml")
    printed = command("run", "beam.toml", "-o", "short.h5", "--json", "--report", "beam.html")
    command("run", "beam.toml", "--output", "long.h5")
    assert json.loads(printed)["ultimate"]["moment"] == approx(strength())
    assert [moment_in(name) for name in ["beam.h5", "short.h5", "long.h5"]] == approx(
        [strength()] * 3
    )
    assert is_report("beam.html")


def test_batch(command: Command) -> None:
    expected = approx([strength(400), strength(300)])
    command("batch", "beam.toml", "cases.csv")
    command("batch", "beam.toml", "cases.csv", "-o", "short.h5", "-j", "1", "--csv", "out.csv")
    command("batch", "beam.toml", "cases.csv", "--output", "long.h5", "--jobs", "0")
    for name in ["cases.h5", "short.h5", "long.h5"]:
        assert moment_in(name) == expected
    with h5py.File("cases.h5") as results:
        assert results["name"].asstr()[:].tolist() == ["A", "B"]
        assert (results["count"][()], results["complete"][()]) == (2, 1)
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[:5] == ["name", "status", "line", "message", "warnings"]
    assert [float(row["ultimate.moment [N*mm]"]) for row in rows] == expected
    assert (rows[0]["status"], rows[0]["group"], rows[0]["note"]) == ("ok", "one", "first")


def test_validate(command: Command) -> None:
    assert "ultimate.moment" in command("validate", "beam.toml", "cases.csv", "--report", "v.html")
    assert is_report("v.html")
    [found] = json.loads(command("validate", "beam.toml", "cases.csv", "--json"))["comparisons"]
    assert found.keys() >= STATISTICS | {"dataset", "title", "result", "units"}
    assert found["mean"] == approx((300e6 / strength(400) + 240e6 / strength(300)) / 2)
    assert found["groups"][0].keys() >= STATISTICS | {"group"}
    specimen = found["specimens"][0]
    assert specimen.keys() >= {"name", "measured", "calculated", "group", "message", "warnings"}
    assert (specimen["status"], specimen["notes"]) == ("ok", {"note": "first"})
    assert specimen["ratio"] == approx(300e6 / strength())
    assert json.loads(command("validate", "--json"))["comparisons"]


def test_exit_statuses(command: Command) -> None:
    Path("typo.toml").write_text(TEXT + "oops = 1\n")
    Path("heavy.toml").write_text(TEXT + 'compression = "9000 kN"\n')
    Path("bad.csv").write_text(TABLE + "C,two,-1,240,\n")
    command("run", "absent.toml", status=1)
    command("run", "typo.toml", status=2)
    command("run", "heavy.toml", status=3)
    command("batch", "beam.toml", "bad.csv", status=2)
    command("validate", "beam.toml", "bad.csv", status=2)
