from pathlib import Path

import numpy as np
import pytest
from pinned_beam import strength

import mphi

HERE = Path(__file__).resolve().parent
pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


def results_of(name: str) -> mphi.Group:
    """Of the model of this name, run over the table of this name if there is one."""
    model = HERE / "models" / f"{name.removesuffix('-cases')}.toml"
    table = HERE / "models" / f"{name}.csv"
    if not table.is_file():
        return mphi.run(model)
    study = mphi.batch(model, table)
    assert study.ok.all()
    return study


def leaves_of(results: mphi.Group) -> list[tuple[str, str]]:
    """Each leaf's group, and its name with its rank and unit. Carried columns are left out."""
    leaves = []
    for path, value in results.leaves():
        if not path.startswith(("note", "measured.")):
            group, _, name = path.rpartition(".")
            leaves.append((group or ".", f"{name}{'[]' * np.ndim(value)}:{results.units(path)}"))
    return leaves


@pytest.mark.parametrize("listing", sorted(HERE.glob("paths/*.txt")), ids=lambda path: path.stem)
def test_an_example_keeps_its_results(listing: Path) -> None:
    lines = [line.split() for line in listing.read_text(encoding="utf-8").splitlines()]
    promised = {(group, leaf) for group, *leaves in lines for leaf in leaves}
    assert promised
    assert sorted(promised - set(leaves_of(results_of(listing.stem)))) == []


def test_result_files_still_open() -> None:
    results = mphi.load(HERE / "files" / "run.h5")
    assert results["ultimate.moment"] == pytest.approx(strength())
    assert results["warnings"] == []
    assert "Pinned" in results.summary() and "Pinned" in results.report()
    study = mphi.load(HERE / "files" / "batch.h5")
    assert study["ultimate.moment"][study.ok] == pytest.approx([strength(400), strength(300)])
