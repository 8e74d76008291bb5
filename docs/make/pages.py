"""Follows a page of the manual as a reader would, in the current folder."""

import contextlib
import io
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)```(\w+)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def blocks(page: Path) -> list[tuple[str, str]]:
    """The language, and the text padded to its place, so that an error gives the page's line."""
    text = page.read_text(encoding="utf-8")
    return [
        (fence[2], "\n" * text.count("\n", 0, fence.start(3)) + textwrap.dedent(fence[3]))
        for fence in FENCE.finditer(text)
    ]


def _run_commands(block: str, program: Path) -> str:
    """Those of the program and the example scripts, but not those that build or install."""
    printed = ""
    for line in block.replace("\\\n", "").splitlines():
        match shlex.split(line, comments=True):
            case ["mphi" | "build/mphi", *arguments, ">", target]:
                Path(target).write_bytes(subprocess.check_output([program, *arguments]))
            case ["mphi" | "build/mphi", *arguments]:
                printed += subprocess.check_output([program, *arguments], encoding="utf-8")
            case ["python3", script, *arguments] if script.startswith("examples/"):
                subprocess.run([sys.executable, script, *arguments], check=True)
    return printed


def follow(page: Path, program: Path) -> None:
    """Runs its blocks in order. Raises if one fails, or if the page misquotes what one prints.

    A `toml` block whose first line is `# NAME.toml` is saved under that name. Each line of an
    `output` block must be among those that the block before it printed.
    """
    shutil.copytree(ROOT / "examples", "examples")
    names: dict[str, Any] = {"__name__": "__main__"}
    printed = ""
    for language, block in blocks(page):
        if language == "toml" and (name := re.match(r"\s*# (\S+\.toml)\n", block)):
            Path(name[1]).write_text(block.lstrip(), encoding="utf-8")
        elif language == "sh":
            printed = _run_commands(block, program)
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(compile(block, page, "exec"), names)
            printed = output.getvalue()
        elif language == "output":
            lines = [line.split() for line in printed.splitlines()]
            wrong = [line for line in block.splitlines() if line and line.split() not in lines]
            if wrong:
                raise ValueError(f"{page} quotes {wrong}, but this was printed:\n{printed}")
