"""Keeps the tables of docs/validation.md in step with the program.

Each `mphi validate` command on that page is run, and must give the table that follows it.
To rewrite the tables after a change, run scripts/manual; then reread the text around them.
"""

import csv
import json
import os
import re
import subprocess
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "validation.md"
PROGRAM = Path(os.environ.get("MPHI_PROGRAM", ROOT / "build" / "mphi")).resolve()
COMMAND_AND_TABLE = re.compile(r"(```sh\nmphi validate([^`]*)\n```\n\n)((?:\|.*\n)+)")

Json = dict[str, Any]
Rows = list[list[str]]


@cache
def validate(*files: str) -> list[Json]:
    command = [str(PROGRAM), "validate", *files, "--json"]
    output = subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout
    return list(json.loads(output)["comparisons"])


def label(comparison: Json) -> str:
    """The result's path, without the parts that many share."""
    return re.sub(r"^(checks|beam\.events|beam\.rules)\.|\.capacity$", "", comparison["result"])


def figures(of: Json) -> list[str]:
    if of["count"] == 0:
        return ["0", "-", "-", "-", "-"]
    cov = "-" if of["cov"] is None else f"{100 * of['cov']:.1f} %"
    below = f"{100 * of['share_below_one']:.0f} %"
    return [str(of["count"]), f"{of['mean']:.3f}", cov, f"{of['minimum']:.3f}", below]


def statistics_rows(comparisons: list[Json], old: Rows) -> Rows:
    """A row for each group and for all. The last column is the page's own, and is kept."""
    remarks = {}
    dataset = result = ""
    for row in old[1:]:
        dataset, result = row[0] or dataset, row[1] or result
        remarks[dataset, result, row[2]] = row[-1]
    rows = [old[0]]
    previous = ""
    for comparison in comparisons:
        dataset, result = comparison["dataset"], label(comparison)
        groups = {group["group"]: group for group in comparison["groups"]}
        # A mean over beams whose bars are unknown would say nothing of the formula.
        if len(groups) != 1 and not any("unknown" in name for name in groups):
            groups["all"] = comparison
        for i, (name, group) in enumerate(groups.items()):
            keys = [
                dataset if dataset != previous else "",
                result if i == 0 else "",
                name,
            ]
            rows.append([*keys, *figures(group), remarks.get((dataset, result, name), "")])
            previous = dataset
    return rows


def variation_rows(comparisons: list[Json]) -> Rows:
    """A row for each group: its ratios in the first comparison, then the others' means."""
    first, *others = comparisons
    names = list(dict.fromkeys(specimen["name"] for specimen in first["specimens"]))
    heads = names if len(names) > 1 else [label(first)]
    rows = [["Variation", *heads, *(label(other).removesuffix(".load") for other in others)]]
    if len(names) == 1:
        rows[0][1] = rows[0][1].removesuffix(".load")
    for i, group in enumerate(first["groups"]):
        ratios = [each["ratio"] for each in first["specimens"] if each["group"] == group["group"]]
        row = [group["group"], *(f"{ratio:.2f}" for ratio in ratios)]
        for other in others:
            of = other["groups"][i]
            partial = f" ({of['count']} of {len(names)})" if of["count"] < len(names) else ""
            row.append(f"{of['mean']:.2f}{partial}" if of["count"] > 0 else "n/a")
        rows.append(row)
    return rows


def current_table(match: re.Match[str]) -> str:
    comparisons = validate(*match[2].replace("\\\n", " ").split())
    old = [[cell.strip() for cell in line.split("|")[1:-1]] for line in match[3].splitlines()]
    del old[1]
    is_variation = old[0][0] == "Variation"
    rows = variation_rows(comparisons) if is_variation else statistics_rows(comparisons, old)
    lines = ["|" + "".join(f" {cell} |" if cell else " |" for cell in row) for row in rows]
    lines.insert(1, "|" + "---|" * len(rows[0]))
    return match[1] + "\n".join(lines) + "\n"


def current_page() -> str:
    return COMMAND_AND_TABLE.sub(current_table, PAGE.read_text(encoding="utf-8"))


def test_the_page_has_the_programs_figures() -> None:
    page = PAGE.read_text(encoding="utf-8")
    assert page.splitlines() == current_page().splitlines(), f"run python3 {__file__}"


def test_the_page_has_every_table() -> None:
    page = PAGE.read_text(encoding="utf-8")
    tables = {"".join(match[1].split()[-1:]) for match in COMMAND_AND_TABLE.findall(page)}
    shipped = {str(path.relative_to(ROOT)) for path in ROOT.glob("examples/sensitivity/*.csv")}
    assert tables == {"", *shipped}


def test_variations_start_from_the_shipped_specimens() -> None:
    shipped = {
        (comparison["dataset"], comparison["result"], specimen["name"]): specimen
        for comparison in validate()
        for specimen in comparison["specimens"]
    }
    unvaried = 0
    for table in ROOT.glob("examples/sensitivity/*.csv"):
        model = f"examples/validation/{table.stem}.toml"
        for comparison in validate(model, str(table.relative_to(ROOT))):
            for specimen in comparison["specimens"]:
                original = shipped[table.stem, comparison["result"], specimen["name"]]
                assert specimen["measured"] == original["measured"]
                if specimen["group"] == "as assumed":
                    assert specimen["calculated"] == original["calculated"]
                    unvaried += 1
    assert unvaried > 0


def test_the_page_has_the_ratios_of_the_measured_curves(tmp_path: Path) -> None:
    folder = ROOT / "examples" / "validation"
    page = PAGE.read_text(encoding="utf-8")
    curves = sorted(folder.glob("curves/*.csv"))
    assert len(curves) == 5
    for curve in curves:
        model = folder / f"{curve.stem.partition('-')[0]}.toml"
        rows = csv.DictReader(model.with_suffix(".csv").read_text(encoding="utf-8").splitlines())
        [row] = [row for row in rows if row["name"].lower().startswith(curve.stem)]
        keys = [key for key in row if row[key] and key.startswith(("materials", "beam"))]
        command = [PROGRAM, "run", model, "--measured", curve, "--json", "-o", tmp_path / "r.h5"]
        command += [f"--set={key}={row[key]}" for key in keys]
        found = json.loads(subprocess.check_output(command))["measured"][curve.stem]
        ratios = (f"{found[f'{name}_ratio']:.2f}" for name in ("peak", "stiffness", "energy"))
        assert f"| {curve.stem} | {' | '.join(ratios)} |" in page


def test_the_sheathed_example_is_the_beam_that_is_validated() -> None:
    example, validated = (
        tomllib.loads((ROOT / "examples" / name).read_text(encoding="utf-8")) | {"title": ""}
        for name in ("sheathed-beam.toml", "validation/washington-sheathed.toml")
    )
    assert example == validated


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
