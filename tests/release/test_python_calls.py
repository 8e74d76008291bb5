import json
import pickle
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pinned_beam import TABLE, TEXT, keys, strength
from pytest import approx

import mphi

FY = "materials.rebar.fy"


def copied(value: object) -> object:
    return pickle.loads(pickle.dumps(value))


def test_a_model_is_a_path_a_dict_or_a_model() -> None:
    Path("beam.toml").write_text(TEXT)
    model = mphi.Model("beam.toml")
    assert model.to_toml() == TEXT
    assert model.to_dict() == keys()
    with_numpy = keys() | {"state": None, "ultimate": {"compression": np.float64(0)}}
    for each in [
        "beam.toml",
        Path("beam.toml"),
        with_numpy,
        model,
        copied(model),
        mphi.Model(model=keys()),
        mphi.Model.from_toml(TEXT),
        mphi.Model.from_toml(text=TEXT, file="beam.toml"),
    ]:
        assert mphi.run(model=each)["ultimate.moment"] == approx(strength())


def test_results() -> None:
    results = mphi.run(keys())
    assert isinstance(results, mphi.Results)
    assert results["version"] == mphi.__version__
    assert mphi.Model.from_toml(results["model"]).to_dict() == keys()
    curve = results["moment_curvature"]
    assert isinstance(curve, mphi.Group) and isinstance(curve, Mapping)
    assert curve["moment"][-1] == approx(strength())
    assert not curve["moment"].flags.writeable
    assert (curve.units("moment"), results.units(key="title")) == ("N*mm", "")
    assert dict(curve.leaves())["events.ultimate.moment"] == approx(strength())
    assert results.to_dict()["ultimate"]["moment"] == approx(strength())
    assert json.loads(curve.to_json())["moment"][-1] == approx(strength())
    assert "Pinned" in results.summary() and str(results) == results.summary()
    assert "mphi-report" in results.report() and "mphi-report" in results._repr_html_()
    results.save(path="beam.h5")
    results.save_report(path="beam.html")
    assert Path("beam.html").read_text(encoding="utf-8") == results.report()
    assert mphi.load(path="beam.h5") == results == copied(results)


def test_errors_and_warnings() -> None:
    for error, base in [
        (mphi.FileError, OSError),
        (mphi.InputError, ValueError),
        (mphi.CapacityError, Exception),
        (mphi.SolverError, RuntimeError),
    ]:
        assert issubclass(error, mphi.Error) and issubclass(error, base)
    with pytest.raises(mphi.FileError):
        mphi.run("absent.toml")

    with pytest.raises(mphi.InputError) as invalid:
        mphi.Model.from_toml(TEXT + "oops = 1\n", "typo.toml")
    problem = copied(invalid.value).problems[0]
    assert problem == mphi.Problem("typo.toml", 8, "ultimate.oops", problem.cause)
    assert (problem.file, problem.line, problem.key) == problem[:3]

    with pytest.raises(mphi.CapacityError) as overloaded:
        mphi.run(keys() | {"ultimate": {"compression": "9000 kN"}})
    error = copied(overloaded.value)
    assert (error.quantity, error.demand) == ("axial_force", -9e6)
    assert error.demand < error.lowest < 0 < error.highest

    with pytest.warns(mphi.ModelWarning) as issued:
        slipped = mphi.run(keys() | {"ultimate": {"compression": 100}})
    assert [str(warning.message) for warning in issued] == slipped["warnings"]


def test_batch() -> None:
    fy = np.array([300.0, 400.0])
    study = mphi.batch(keys(), {FY + " [kPa]": 1000 * fy, "name": ["a", None]})
    assert isinstance(study, mphi.BatchResults)
    assert study["ultimate.moment"][study.ok] == approx(strength(fy))
    assert study["name"].tolist() == ["a", "2"]
    assert study["status"].tolist() == ["ok", "ok"]
    assert study["line"].tolist() == [1, 2]
    assert study["message"].tolist() == study["warnings"].tolist() == ["", ""]
    frame = study.to_frame()
    assert frame["ultimate.moment"].tolist() == approx(strength(fy))
    assert frame.attrs["units"]["ultimate.moment"] == "N*mm"
    study.save("study.h5")
    assert mphi.load("study.h5") == study == copied(study)

    Path("cases.csv").write_text(TABLE)
    for cases in ["cases.csv", pd.DataFrame({FY: [np.nan, 300]})]:
        alone = mphi.batch(model=keys(), cases=cases, threads=1)
        assert alone["ultimate.moment"] == approx([strength(400), strength(300)])
        with ThreadPoolExecutor(1) as executor:
            assert mphi.batch(keys(), cases, executor=executor, chunk_rows=1) == alone

    with pytest.warns(mphi.ModelWarning):
        failed = mphi.batch(keys(), {FY: [400, -1]})
    assert failed["status"].tolist() == ["ok", "invalid-input"]
    assert np.isnan(failed["ultimate.moment"][1])


def test_section() -> None:
    section = copied(mphi.Section(model=keys()))
    response = section.response(planes=[[0.001, 0, 0], [-0.01, 0, 0]])
    assert isinstance(response, mphi.SectionResponse)
    forces, tangent, within_limits = response
    assert forces[0] == approx([3e5, 3e5 * 240, 0])
    assert tangent[0, 0, 0] == approx(1500 * 200000)
    assert within_limits.tolist() == [True, False]
    assert (response.forces.shape, response.tangent.shape) == ((2, 3), (2, 3, 3))
    assert response.within_limits is within_limits


def test_law() -> None:
    steel = copied(mphi.Law("bilinear", fy=400, hardening=0.01))
    assert steel.limits == (-0.05, 0.05)
    assert steel.stress(strain=[0.001, 0.012]) == approx([200, 420])
    assert steel.tangent(strain=0.012) == approx(2000)
    assert np.isnan(steel.stress(0.06))
    assert mphi.Law(grade="SD345").inputs["fy"] == 345
    assert mphi.Law(law="bilinear", units="kN-m", fy=4e5).inputs["fy"] == approx(400)


@pytest.mark.filterwarnings("ignore::mphi.ModelWarning")
def test_shear() -> None:
    assert {"arakawa-mean", "aci318", "ec2", "jsce", "hirosawa"} <= set(mphi.SHEAR_METHODS)
    web = {"b": 300, "h": 600, "d": 540, "fc": 30, "bar_area": 1500, "shear_span": "1.5 m"}
    stirrups = {"area": 142.7, "spacing": 200, "fy": 345}
    check = mphi.shear("arakawa-mean", **web, stirrups=stirrups)
    assert 1e5 < check["capacity"] < 1e6
    assert check["inputs.d"] == 540 and dict(check["terms"]) and isinstance(check["warnings"], list)
    flexure = mphi.shear(method="simple-flexure", units="N-mm", fy=400, **web)
    assert flexure["capacity"] == approx(0.9 * 1500 * 400 * 540)
