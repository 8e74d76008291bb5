"""The manual: its commands and code, what it quotes of them, and what is made for it."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import PROGRAM, ROOT

import mphi

sys.path.insert(0, str(ROOT / "docs" / "make"))
import figures
import pages
import references

DOCS = ROOT / "docs"
pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


def each_page_with(*languages):
    found = [page for page in pages.PAGES if set(dict(pages.blocks(page))) & set(languages)]
    assert found
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


def labels(svg):
    return sorted(filter(str.strip, ElementTree.fromstring(svg).itertext()))


@each_page_with("sh", "python")
def test_a_reader_can_follow(page):
    pages.follow(page, PROGRAM)
    for name, (report, _) in figures.FROM_REPORTS.items():
        if page.parent.name == "tutorials" and Path(report).exists():
            saved = (DOCS / "figures" / name).read_text(encoding="utf-8")
            assert labels(saved) == labels(figures.from_report(name)), "run scripts/manual"


def test_a_misquoted_output_is_caught():
    page = Path("page.md")
    page.write_text("```python\nprint(1)\n```\n\n```output\n2\n```\n", encoding="utf-8")
    with pytest.raises(ValueError, match="quotes"):
        pages.follow(page, PROGRAM)


def test_the_references_are_current():
    assert (DOCS / "keys.md").read_text("utf-8") == references.key_reference(str(PROGRAM))
    assert (DOCS / "python-reference.md").read_text("utf-8") == references.python_reference()


def test_the_site_builds_with_no_broken_link(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True)
    assert "class Section" in re.sub(
        "<[^>]*>", "", (tmp_path / "source/sections/section-hpp.html").read_text("utf-8")
    )


def test_the_readmes_links_lead_to_files():
    links = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text("utf-8"))
    assert links
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_the_starter_models_that_are_named_exist(program):
    text = "".join(page.read_text(encoding="utf-8") for page in pages.PAGES)
    kinds = set(re.findall(r"`mphi new ([a-z-]+)`", text))
    assert kinds
    for kind in kinds:
        mphi.Model.from_toml(program("new", kind))


@each_page_with("toml")
def test_toml_blocks_parse(page):
    assert all(tomllib.loads(text) for language, text in pages.blocks(page) if language == "toml")
