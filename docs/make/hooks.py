"""For MkDocs. A linked file outside docs/ becomes a page, so that the site is whole."""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parents[1]
LINK = re.compile(r"\]\((\.\./[^)#]+)\)")
LANGUAGES = {".hpp": "cpp", ".cpp": "cpp", ".py": "python", ".toml": "toml"}


def _outside(page: str, link: str) -> str | None:
    """The path from the project's root. None for a link within the manual."""
    target = (DOCS / page).parent.joinpath(link).resolve()
    return None if target.is_relative_to(DOCS) else target.relative_to(DOCS.parent).as_posix()


def _listing(path: str) -> str:
    source = DOCS.parent / path
    if source.is_dir():
        text = "\n".join(sorted(each.name for each in source.iterdir()))
    else:
        text = source.read_text(encoding="utf-8")
    return f"# {path}\n\n````{LANGUAGES.get(source.suffix, 'text')}\n{text}\n````\n"


def _address(path: str) -> str:
    return f"source/{path.replace('.', '-')}.md"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    linked = {
        _outside(file.src_uri, link)
        for file in files.documentation_pages()
        for link in LINK.findall(file.content_string)
    }
    for path in sorted(filter(None, linked)):
        files.append(File.generated(config, _address(path), content=_listing(path)))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    here = page.file.src_uri

    def moved(link: re.Match[str]) -> str:
        path = _outside(here, link[1])
        return f"]({os.path.relpath(_address(path), Path(here).parent)})" if path else link[0]

    return markdown if here.startswith("source/") else LINK.sub(moved, markdown)
