import gc
import json
import pickle
import sys
import threading
import tomllib
import types
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import EXAMPLES, strength

import mphi

MODELS = sorted(EXAMPLES.glob("*.toml"))
each_example = pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


def assert_identical(group, printed, stored):
    assert list(group) == list(printed) == list(stored)
    for name, value in group.items():
        if isinstance(value, mphi.Group):
            assert_identical(value, printed[name], stored[name])
        elif isinstance(value, str | list):
            assert value == printed[name] == np.asarray(stored[name].asstr()[()]).tolist()
        else:
            assert np.asarray(value).tobytes() == stored[name][()].tobytes()
            assert np.where(np.isfinite(value), value, None).tolist() == printed[name]
            assert group.units(name) == stored[name].attrs["units"]


@each_example
def test_python_json_and_hdf5_give_identical_numbers(path, program):
    printed = program("run", path, "--json", "-o", "out.h5")
    results = mphi.run(path)
    with h5py.File("out.h5") as stored:
        assert_identical(results, json.loads(printed), stored)
    assert results.to_json() + "\n" == printed
    assert mphi.load("out.h5") == results
    assert pickle.loads(pickle.dumps(results)) == results


@each_example
def test_a_dict_gives_the_files_results_and_carries_its_text(path):
    keys = tomllib.loads(path.read_text(encoding="utf-8"))
    ours, theirs = mphi.run(keys), mphi.run(path)
    assert tomllib.loads(ours["model"]) == keys == mphi.Model(path).to_dict()
    assert list(ours) == list(theirs)
    assert [name for name in ours if ours[name] != theirs[name]] == ["model"]


def test_the_strength_is_the_closed_form(beam):
    assert mphi.run(beam)["ultimate"]["moment"] == pytest.approx(strength(), rel=1e-9)


def test_numpy_values_and_other_mappings_are_read(beam):
    outline = np.array([[0, 0], [300, 0], [300, 600], [0, 600]])
    beam["regions"]["web"] = {"material": np.str_("concrete"), "shape": "polygon"}
    beam["regions"]["web"] |= {"outline": outline, "holes": None}
    beam["materials"]["concrete"]["fc"] = np.float32(30)
    beam["materials"]["rebar"]["fy"] = np.array(400.0)
    beam["bars"]["bottom"]["count"] = np.int8(3)
    beam["section"] = types.MappingProxyType({"displace_concrete": np.False_})
    assert mphi.run(beam)["ultimate.moment"] == pytest.approx(strength(), rel=1e-9)


def test_awkward_names_and_numbers_survive_as_toml(beam):
    beam["title"] = '梁 "A"\\\n\t\x7f'
    beam["bars"] = {"下端 筋": beam["bars"]["bottom"] | {"area": 500 + 1e-13}}
    beam["ultimate"] = {"compression": 1e-7}
    results = mphi.run(beam)
    assert tomllib.loads(results["model"]) == beam
    assert mphi.run(pickle.loads(pickle.dumps(mphi.Model(beam)))) == results


class Pounds(np.ndarray):
    units = "psi"


@pytest.mark.parametrize(
    "value",
    [
        *(-30, np.nan, np.inf, 10**400, True, None, "30 kN", "\ud800", 3j, b"30", {30}, {1: 2}),
        *(object(), np.array([30, 40]), np.clongdouble(1), np.array(4000.0).view(Pounds)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_value_is_refused_by_its_key(beam, value):
    beam["materials"]["concrete"]["fc"] = value
    with pytest.raises(mphi.InputError) as caught:
        mphi.run(beam)
    assert [problem.key for problem in caught.value.problems] == ["materials.concrete.fc"]


def test_a_dict_that_holds_itself_is_refused(beam):
    beam["section"] = beam
    with pytest.raises(mphi.InputError, match="nested too deeply"):
        mphi.run(beam)


def test_exceptions_keep_their_details_through_pickling(beam):
    with pytest.raises(mphi.CapacityError) as caught:
        mphi.run(beam | {"ultimate": {"tension": "700 kN"}})
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.quantity, error.demand) == ("axial_force", 700e3)
    assert error.highest == pytest.approx(1500 * 400)

    Path("bad.toml").write_text(mphi.Model(beam).to_toml().replace("fc = 30", "fk = 30"))
    with pytest.raises(ValueError, match=r"bad\.toml:3") as caught:
        mphi.Model("bad.toml")
    assert ("bad.toml", 3, "materials.concrete.fk") in [
        problem[:3] for problem in pickle.loads(pickle.dumps(caught.value)).problems
    ]

    with pytest.raises(OSError, match="absent") as caught:
        mphi.run("absent\udcff.toml")
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), mphi.FileError)
    with pytest.raises(mphi.InputError):
        mphi.load("bad.toml")
    with pytest.raises(TypeError, match="not int"):
        mphi.run(3)


def test_warnings_are_issued(beam):
    beam["bars"]["bottom"] = {"material": "rebar", "area": 1500, "at": [[100, 60]]}
    with pytest.warns(mphi.ModelWarning, match="lateral restraint"):
        mphi.run(beam | {"ultimate": {"neutral_axis": "level"}})


def test_results_are_a_read_only_mapping_and_arrays_outlive_them(beam):
    results = mphi.run(beam | {"moment_curvature": {}})
    assert "ultimate.moment" in results
    assert not any(key in results for key in ("", "ultimate.torsion", 0))
    assert results != mphi.run(beam | {"moment_curvature": {"points": 50}})
    moment, plain = results["moment_curvature.moment"], results.to_dict()
    with pytest.raises(ValueError, match="read-only"):
        moment /= 1e6
    del results
    gc.collect()
    mphi.run(EXAMPLES / "column.toml")
    assert np.array_equal(moment, plain["moment_curvature"]["moment"])
    assert plain["moment_curvature"]["moment"].flags.writeable


def test_results_save_and_show_themselves(beam, program):
    Path("梁.toml").write_text(mphi.Model(beam | {"title": "梁 <b>"}).to_toml(), encoding="utf-8")
    results = mphi.run("梁.toml")
    results.save("梁.h5")
    results.save_report(Path("梁.html"))
    assert mphi.load("梁.h5") == results
    assert Path("梁.html").read_text(encoding="utf-8") == results._repr_html_()
    assert "梁 &lt;b&gt;" in results._repr_html_()
    assert program("run", "梁.toml").startswith(str(results))
    for save in (results.save, results.save_report):
        with pytest.raises(mphi.InputError):
            save("梁.toml")
        with pytest.raises(mphi.FileError):
            save("absent/out")
    assert mphi.run("梁.toml") == results


@pytest.mark.parametrize("work", ["run", "batch", "section"])
def test_other_threads_run_during_a_solve(beam, work):
    source = mphi.Model(beam | {"moment_curvature": {"points": 20000}})._source
    cases = mphi._core.Cases.of_columns(["bars.bottom.area"], [np.full(5, 400.0)], 5)
    section, planes = source.section(), np.full((50000, 3), 1e-6)
    solve = {
        "run": source.run,
        "batch": lambda: cases.run(source, 1),
        "section": lambda: section.response(planes),
    }[work]
    go, seen = threading.Event(), []
    other = threading.Thread(target=lambda: seen.append(go.wait()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so the GIL changes hands only when it is released
    try:
        other.start()
        go.set()
        assert any(solve() is not None and seen for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_the_program_and_the_module_are_one_release(program):
    assert mphi.__version__ in program("--version")


@pytest.mark.filterwarnings("ignore::mphi.ModelWarning")
@pytest.mark.parametrize(
    ("example", "material"), [("sheathed-beam", "concrete"), ("girder-with-topping", "girder")]
)
def test_the_last_bit_of_an_input_does_not_move_a_beams_points(example, material):
    model = mphi.Model(EXAMPLES / f"{example}.toml")
    fc = model.to_dict()["materials"][material]["fc"]
    first, *others = (
        mphi.run(model, {f"materials.{material}.fc": fc * (1 + i * 1e-15)})["beam.load"]
        for i in range(6)
    )
    for load in others:
        assert load == pytest.approx(first, rel=1e-6)
