import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

import mphi


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def command() -> Callable[..., str]:
    """Runs the program that was built with the module, or else the one on the path."""
    built = Path(mphi.__file__).absolute().parents[2] / "mphi"
    program = built if built.is_file() else shutil.which("mphi")
    assert program

    def run(*arguments: str | Path, status: int = 0) -> str:
        done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8")
        assert done.returncode == status, done.stderr
        return done.stdout

    return run
