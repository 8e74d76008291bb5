"""`mphi schema`, judged by the jsonschema package, and `run --set`."""

import json
import tomllib

import pytest
from jsonschema import Draft7Validator
from support import EXAMPLES, ROOT, strength

import mphi


@pytest.fixture(scope="module")
def schema(program):
    return json.loads(program("schema"))


def test_it_is_a_schema_that_takes_every_model(schema):
    Draft7Validator.check_schema(schema)
    paths = [*EXAMPLES.rglob("*.toml"), *ROOT.glob("tests/**/models/*.toml")]
    assert len(paths) > 50
    for path in paths:
        Draft7Validator(schema).validate(tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("path", "value", "is_valid"),
    [
        ("materials.concrete.law", "Parabola-Linear", True),
        ("materials.concrete.fc", "300 kgf/cm2", True),
        ("materials.concrete.law", "parabola", False),
        ("materials.concrete.fy", 400, False),
        ("materials.concrete.fc", "high", False),
        ("materials.concrete.gamma", 0.85, False),
        ("regions.web.bw", 100, False),
        ("regions.web.offset", [1, 2, 3], False),
        ("bars.bottom.size", "D22", False),
        ("bars.bottom.count", 2.5, False),
        ("bars.bottom.fpe", 900, False),
        ("ultimate.direction", "up", False),
        ("ultimate.compression", -1e5, False),
        ("ultimat", {}, False),
    ],
)
def test_it_agrees_with_the_reader(schema, beam, path, value, is_valid):
    *tables, key = path.split(".")
    table = beam
    for name in tables:
        table = table[name]
    table[key] = value
    assert Draft7Validator(schema).is_valid(beam) == is_valid
    if is_valid:
        mphi.Model(beam)
    else:
        with pytest.raises(mphi.InputError):
            mphi.Model(beam)


def test_a_key_has_help_unit_and_default(schema):
    material = schema["properties"]["materials"]["additionalProperties"]
    laws = [kind["then"]["properties"] for kind in material["allOf"]]
    modulus = next(law for law in laws if "hardening" in law)["E"]
    assert (modulus["x-unit"], modulus["default"]) == ("MPa", "200000 MPa")
    assert "bilinear: Modulus" in material["properties"]["E"]["description"]
    assert schema["properties"]["units"]["default"] == "N-mm"


def test_set_may_come_before_or_after_the_model(program, beam, tmp_path):
    (tmp_path / "beam.toml").write_text(mphi.Model(beam).to_toml(), encoding="utf-8")
    fc, fy = "materials.concrete.fc=45", "materials.rebar.fy=345 MPa"
    results = json.loads(program("run", "--set", fc, "beam.toml", "--set", fy, "--json"))
    assert results["ultimate"]["moment"] == pytest.approx(strength(45, 345))
