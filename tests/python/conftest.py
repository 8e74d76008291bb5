import os
import subprocess
from pathlib import Path

import pytest
from support import PROGRAM

import mphi

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(mphi.__file__).parents[1]))  # it may be relative


@pytest.fixture(scope="session")
def program():
    """Runs the program that was built or installed with the module, and gives its output."""
    return lambda *arguments: subprocess.check_output([PROGRAM, *arguments], encoding="utf-8")


@pytest.fixture
def beam():
    """A singly reinforced rectangle, whose strength `support.strength` gives."""
    return {
        "materials": {
            "concrete": {"law": "parabola-linear", "fc": 30},
            "rebar": {"law": "bilinear", "fy": 400},
        },
        "regions": {"web": {"material": "concrete", "shape": "rectangle", "b": 300, "h": 600}},
        "bars": {"bottom": {"material": "rebar", "area": 500, "count": 3, "depth": 540}},
        "ultimate": {},
    }
