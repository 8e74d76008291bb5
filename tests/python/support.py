import subprocess
import sysconfig
from pathlib import Path

import mphi

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
BUILT = Path(mphi.__file__).absolute().parents[2] / "mphi"
PROGRAM = BUILT if BUILT.is_file() else Path(sysconfig.get_path("scripts"), "mphi")


def attempt(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    """Runs the program, whatever its exit status."""
    return subprocess.run([PROGRAM, *arguments], capture_output=True, encoding="utf-8")


def strength(fc=30, fy=400):
    """Of the `beam` fixture. The parabola-rectangle block has the factors 17/21 and 99/238."""
    force = 1500 * fy
    return force * (540 - 99 / 238 * force / (17 / 21 * fc * 300))
