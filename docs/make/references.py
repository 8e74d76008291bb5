"""The reference pages: keys from the JSON Schema, and Python from the module's docstrings."""

import inspect
import json
import re
import subprocess
from collections.abc import Iterator
from typing import Any

import mphi

Schema = dict[str, Any]
MARK = "<!-- Made by scripts/manual. -->"


def _table_in(schema: Schema) -> tuple[str, Schema] | None:
    """What follows the key in a path, and the table that it leads to."""
    if "properties" in schema:
        return "", schema
    for step, inner in [(".NAME", schema.get("additionalProperties")), (".N", schema.get("items"))]:
        if isinstance(inner, dict) and (found := _table_in(inner)):
            return step + found[0], found[1]
    tables = (_table_in(option) for option in schema.get("anyOf", []))
    return next(filter(None, tables), None)


def _choices_in(schema: Schema) -> list[str]:
    inner = [*schema.get("anyOf", []), *([schema["items"]] if "items" in schema else [])]
    own = schema.get("enum", []) + [name for part in inner for name in _choices_in(part)]
    return list(dict.fromkeys(own))


def _row(name: str, schema: Schema, rivals: list[str]) -> str:
    text = re.sub(r" In \S+, or as `units` says\.| Default: .*", "", schema["description"])
    if choices := _choices_in(schema):
        text += " One of " + ", ".join(f"`{choice}`" for choice in choices) + "."
    if rivals:
        text += " In place of " + ", ".join(f"`{rival}`" for rival in rivals) + "."
    default = schema.get("default", "")
    shown = default if isinstance(default, str) else json.dumps(default)
    text = text.replace("|", r"\|").replace("*", r"\*")
    unit, shown = (part.replace("*", "·") for part in (schema.get("x-unit", ""), shown))
    return f"| `{name}` | {unit} | {shown} | {text} |"


def _tables(path: str, title: str, table: Schema, seen: dict[str, str]) -> Iterator[str]:
    keys = {name: key for name, key in table["properties"].items() if "description" in key}
    kinds = table.get("allOf", [])
    own = {name: key for name, key in keys.items() if not kinds or len(key) > 1}
    rows = []
    for name, key in own.items():
        rivals = table.get("dependencies", {}).get(name, {"not": {"anyOf": []}})["not"]["anyOf"]
        rows.append(_row(name, key, [rival["required"][0] for rival in rivals]))
    body = "\n".join(["| Key | Unit | Default | Meaning |", "|---|---|---|---|", *rows])
    level = "##" if title.endswith("]`") and path.removesuffix(".NAME").count(".") == 0 else "###"
    yield f"{level if path else '##'} {title}\n\n" + (f"As {seen[body]}." if body in seen else body)
    seen.setdefault(body, title)
    for kind in kinds:
        [(chooser, choice)] = kind["if"]["properties"].items()
        name = next(n for n in _choices_in(keys[chooser]) if re.fullmatch(choice["pattern"], n))
        yield from _tables(path, f'`{chooser} = "{name}"`', kind["then"], seen)
    for name, key in own.items():
        if found := _table_in(key):
            inner = f"{path}.{name}{found[0]}".lstrip(".")
            yield from _tables(inner, f"`[{inner}]`", found[1], seen)


def key_reference(program: str) -> str:
    schema = json.loads(subprocess.check_output([program, "schema"]))
    opening = (
        "Every key of a [model file](model.md), from `mphi schema`. The unit is that of a bare "
        "number in the default system.\nNAME is a name of your own, and N an item of a list."
    )
    return "\n\n".join([MARK, "# Keys", opening, *_tables("", "Top level", schema, {})]) + "\n"


def _entry(name: str, item: Any, level: str) -> Iterator[str]:
    call = ""
    if inspect.isfunction(item) or (inspect.isclass(item) and name in ("Model", "Section", "Law")):
        plain = [
            parameter.replace(annotation=inspect.Parameter.empty)
            for parameter in inspect.signature(item).parameters.values()
            if parameter.name not in ("self", "cls")
        ]
        call = str(inspect.Signature(plain))
    yield f"{level} `{name}{call}`"
    if text := inspect.cleandoc(item.__doc__ or ""):
        yield text
    if inspect.isclass(item):
        bases = [base for base in item.__mro__ if base is item or base.__name__.startswith("_")]
        members = {key: value for base in reversed(bases) for key, value in vars(base).items()}
        for key, value in members.items():
            member = getattr(value, "__func__", value)
            if not key.startswith("_") and (inspect.isfunction(member) or type(member) is property):
                yield from _entry(f"{name}.{key}", member, "###")


def python_reference() -> str:
    parts = [
        MARK,
        "# Python reference",
        "From the docstrings. [Python](python.md) shows it in use.",
    ]
    for name in sorted(mphi.__all__, key=lambda name: (name[0].isupper(), name)):
        item = getattr(mphi, name)
        if callable(item):
            parts += _entry(name, item, "##")
    return "\n\n".join(parts) + "\n"
