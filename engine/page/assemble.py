"""Joins the page's parts into one file: assemble.py BUILD_FOLDER NOTICES OUTPUT."""

import base64
import gzip
import hashlib
import html
import re
import sys
from pathlib import Path

HERE = Path(__file__).parent
SCRIPTS = ("solver.js", "editor.js", "form.js", "files.js", "app.js")


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def digest(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def page(build: Path, notices: Path) -> str:
    scripts = {
        "engine": read(build / "mphi_page.js"),
        "worker": read(HERE / "worker.js"),
        "app": "\n".join(read(HERE / name) for name in SCRIPTS),
    }
    if any("</script" in script or "<!--" in script for script in scripts.values()):
        raise ValueError("a script holds what would end its element")
    packed = gzip.compress((build / "mphi_page.wasm").read_bytes(), mtime=0)
    parts = scripts | {
        "hashes": f"{digest(scripts['engine'])} {digest(scripts['app'])}",
        "style": read(HERE / "page.css"),
        "notices": html.escape(read(notices)),
        "wasm": base64.b64encode(packed).decode(),
    }
    return re.sub(r"@(\w+)@", lambda place: parts[place[1]], read(HERE / "page.html"))


if __name__ == "__main__":
    folder, licences, output = map(Path, sys.argv[1:])
    output.write_text(page(folder, licences), encoding="utf-8")
