"""Writes the manual's figures and reference pages: make.py PROGRAM."""

import contextlib
import re
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import figures
import matplotlib
import pages
import references

import mphi

DOCS = pages.ROOT / "docs"


def draw_figures_of(page: Path, program: Path) -> None:
    """Those that its own blocks save, or that are in the reports which they write."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        pages.follow(page, program)
        for name in re.findall(r"figures/([\w-]+\.svg)", page.read_text(encoding="utf-8")):
            if Path(name).exists():
                shutil.copy(name, DOCS / "figures")
            elif name in figures.FROM_REPORTS and page.parent.name == "tutorials":
                (DOCS / "figures" / name).write_text(figures.from_report(name), encoding="utf-8")


def main(program: Path) -> None:
    warnings.simplefilter("ignore", mphi.ModelWarning)
    matplotlib.use("Agg")
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "mphi"})
    (DOCS / "keys.md").write_text(references.key_reference(str(program)), encoding="utf-8")
    (DOCS / "python-reference.md").write_text(references.python_reference(), encoding="utf-8")
    for page in pages.PAGES:
        draw_figures_of(page, program)
    figures.draw_signs(DOCS / "figures" / "signs.svg")
    figures.draw_validation(DOCS / "figures" / "validation.svg")
    figures.draw_curves(
        DOCS / "figures" / "measured-curves.svg", pages.ROOT / "examples" / "validation"
    )
    for figure in (DOCS / "figures").glob("*.svg"):  # its date would change it in every run
        text = figure.read_text(encoding="utf-8")
        figure.write_text(
            re.sub(r" <metadata>.*</metadata>\n", "", text, flags=re.DOTALL), encoding="utf-8"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
