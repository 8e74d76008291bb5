"""The Windows package under Wine. scripts/ports runs this."""

import json
import os
import pty
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import h5py
import openpyxl
import pytest
from agreement import MODELS, ROOT, disagreements, native_results

import mphi

# Holds a file as Excel does, which lets others read it and no more, until its input ends.
HOLDER = r"""#include <stdio.h>
#include <windows.h>
int main(void) {
  HANDLE file = CreateFileA("held.csv", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ,
                            0, OPEN_EXISTING, 0, 0);
  puts(file == INVALID_HANDLE_VALUE ? "failed" : "held");
  fflush(stdout);
  return getchar();
}"""


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows") / "構造 ソフト"
    [package] = ROOT.glob("dist/mphi-*-windows.zip")
    zipfile.ZipFile(package).extractall(folder)
    return folder / package.stem / "mphi.exe"


@pytest.fixture
def run(program, tmp_path, monkeypatch):
    (tmp_path / "実験 2026").mkdir()
    monkeypatch.chdir(tmp_path / "実験 2026")
    shutil.copy(program.parent / "examples" / "prc-beam.toml", "大梁 G1.toml")

    def run(*arguments, status=0):
        done = subprocess.run(["wine", program, *arguments], capture_output=True, encoding="utf-8")
        assert done.returncode == status, done.stderr
        return done

    return run


def test_it_needs_only_windows_own_libraries(program):
    table = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", program], text=True)
    names = set(
        re.findall(r"DLL Name: (\w+)", table.replace("KERNEL", "kernel").replace("SHELL", "shell"))
    )
    assert "kernel32" in names
    assert {name.lower() for name in names} <= {
        "kernel32",
        "msvcrt",
        "shell32",
        "advapi32",
        "shlwapi",
        "ws2_32",
    }
    assert "HDF Group" in (program.parent / "THIRD-PARTY.txt").read_text("utf-8")


@pytest.mark.parametrize("model", MODELS, ids=lambda path: path.stem)
def test_each_example_agrees_with_linux(run, model, tmp_path):
    found = json.loads(run("run", model, "--json", "-o", "結果 1.h5").stdout)
    assert disagreements(native_results(model, tmp_path), found) == []
    assert json.loads(mphi.load("結果 1.h5").to_json()) == found


def test_every_output_under_japanese_and_spaced_names(run):
    Path("出力 先").mkdir()
    for _ in range(2):  # the second replaces the first
        names = ["--report", "出力 先\\計算書 1.html", "--table", "出力 先/曲線 1.xlsx"]
        printed = run("run", "大梁 G1.toml", "--set", "title=大梁 G1", *names).stdout
    assert printed.startswith("大梁 G1") and "Results are in 大梁 G1.h5" in printed
    assert "大梁 G1" in Path("出力 先/計算書 1.html").read_text("utf-8")
    assert openpyxl.load_workbook("出力 先/曲線 1.xlsx").sheetnames[0] == "moment_curvature"
    assert "大梁 G1.h5" in run("compare", "大梁 G1.h5", "大梁 G1.toml").stdout
    assert "would overwrite" in run("run", "大梁 G1.toml", "-o", "大梁 g1.TOML", status=2).stderr
    assert "無い.toml: No such" in run("run", "無い.toml", status=1).stderr


@pytest.mark.parametrize("encoding", ["cp932", "utf-16", "utf-8-sig"])
def test_a_batch_on_threads(run, encoding):
    rows = "".join(f"試験体{i},{30 + i / 100}\r\n" for i in range(2000))
    Path("表 1.csv").write_bytes(f"name,materials.concrete.fc\r\n{rows}".encode(encoding))
    Path("出力 先").mkdir()
    run("batch", "大梁 G1.toml", "表 1.csv", "-o", "出力 先\\結果.h5", "--csv", "結果.csv")
    native = mphi.batch("大梁 G1.toml", "表 1.csv")["moment_curvature.events.peak.moment"]
    assert mphi.load("出力 先/結果.h5")["moment_curvature.events.peak.moment"] == pytest.approx(
        native
    )
    with h5py.File("出力 先/結果.h5") as file:
        assert file["name"].asstr()[-1] == "試験体1999"
    assert len(Path("結果.csv").read_text("utf-8").splitlines()) == 2001


def test_a_console_shows_unicode(run, program):
    """On a terminal, Wine gives the program a console, whose code page is not UTF-8."""
    shown = bytearray()
    child, terminal = pty.fork()
    if child == 0:
        os.execvp("wine", ["wine", program, "run", "大梁 G1.toml", "--set", "title=大梁"])
    try:
        while piece := os.read(terminal, 4096):
            shown += piece
    except OSError:  # the program has closed it
        pass
    assert os.waitpid(child, 0)[1] == 0
    assert "大梁" in shown.decode() and "kN·m" in shown.decode()


def test_an_output_that_another_program_holds(run):
    compiler = ["x86_64-w64-mingw32-gcc-posix", "-xc", "-", "-o", "holder.exe"]
    subprocess.run(compiler, input=HOLDER, text=True, check=True)
    Path("held.csv").write_text("name\nA\n")
    Path("大梁 G1.h5").write_text("earlier")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(["wine", "holder.exe"], **pipes) as holder:
        assert holder.stdout.readline().strip() == b"held"
        refusal = run("run", "大梁 G1.toml", "--table", "held.csv", status=1).stderr
        run("batch", "大梁 G1.toml", "held.csv", "-o", "NUL")  # it can still be read
    assert "cannot write held.csv: another program has it open" in refusal
    assert (Path("held.csv").read_text(), Path("大梁 G1.h5").read_text()) == (
        "name\nA\n",
        "earlier",
    )
    assert not list(Path().glob(".mphi-*"))
    run("run", "大梁 G1.toml", "--table", "held.csv")


def test_the_shipped_tests_run(run):
    found = json.loads(run("validate", "--json").stdout)["comparisons"]
    means = [each["mean"] for each in mphi.validate().comparisons if each["count"]]
    assert [each["mean"] for each in found if each["count"]] == pytest.approx(means, rel=1e-4)
