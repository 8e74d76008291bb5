import subprocess
import sys

import numpy as np
import pytest
from matplotlib import pyplot
from pytest import approx
from support import EXAMPLES, strength

import mphi

pytestmark = pytest.mark.filterwarnings("ignore::mphi.ModelWarning")


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("model", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_analysis_is_drawn(model):
    results = mphi.run(model)
    axes = np.ravel(results.plot())
    analyses = "beam moment_curvature cyclic interaction ultimate state shear"
    assert len(axes) == len(set(results) & set(analyses.split()))
    assert all(ax.has_data() and ax.get_xlabel() for ax in axes)


def test_curves_share_given_axes_in_display_units():
    _, ax = pyplot.subplots()
    for fpe in (900, 1000):
        overrides = {"tendons.main.fpe": fpe, "display.force": "kip"}
        results = mphi.run(EXAMPLES / "bonded-beam.toml", overrides)
        test = {"deflection [mm]": [0, 100], "load [kN]": [0, 300]}
        assert results.with_measured(test)["beam"].plot(ax, label=f"{fpe}") is ax
    assert ax.get_ylabel() == "load (kip)"
    assert ax.lines[-1].get_ydata() == approx(results["beam.load"] / 4448.2216152605)
    assert ax.get_legend_handles_labels()[1] == ["900", "test, measured", "1000"]
    stress = results.plot(y="beam.tendons.main.stress").lines[0].get_ydata()
    assert stress[0] == approx(1000)
    with pytest.raises(ValueError, match="no curve of 'lode'"):
        results["beam"].plot(y="lode")


def test_a_frame_has_a_row_for_each_point():
    results = mphi.run(EXAMPLES / "two-span-slab.toml")
    frame = results["beam"].to_frame()
    assert list(frame.load) == list(results["beam.load"])
    assert frame.attrs["units"]["moment"] == "N*mm"
    assert "secondary_moments" not in frame
    assert results.to_frame().equals(frame)
    assert "shear" in results["beam.events.peak.span"].to_frame()
    with pytest.raises(ValueError, match="not a curve"):
        results["beam.solver"].to_frame()


def test_overrides(beam):
    overrides = {"materials.concrete.fc": np.float64(40), "materials.rebar.fy": "0.3 GPa"}
    assert mphi.run(beam, overrides)["ultimate.moment"] == approx(strength(40, 300))
    assert beam["materials"]["concrete"]["fc"] == 30
    for key, value in [("materials.concrete.fcc", 1), ("Remarks", 1), ("title", None)]:
        with pytest.raises(mphi.InputError, match=key):
            mphi.run(beam, {key: value})


def test_the_extras_stay_optional():
    code = f"""import sys, mphi
mphi.run({str(EXAMPLES / "rc-beam.toml")!r}).save_table("t.xlsx")
print(mphi.validate(), *{{"matplotlib", "pandas", "ezdxf"}} & set(sys.modules), sep="loaded ")"""
    assert "loaded" not in subprocess.check_output([sys.executable, "-c", code], encoding="utf-8")


def test_a_diagram_runs_along_the_span_whatever_is_drawn():
    span = mphi.run(EXAMPLES / "bonded-beam.toml")["beam.events.ultimate.span"]
    assert span.plot(y="shear").get_xlabel() == "position (mm)"
