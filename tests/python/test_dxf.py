import math
import random
from pathlib import Path

import ezdxf
import pytest
from pytest import approx

import mphi

RECTANGLE = [(0, 0), (300, 0), (300, 600), (0, 600)]


@pytest.fixture
def drawing():
    return ezdxf.new(units=ezdxf.units.MM)


def section_of(drawing, **options):
    drawing.saveas("section.dxf")
    region = mphi.region_from_dxf("section.dxf", **options) | {"material": "steel"}
    materials = {"steel": {"law": "elastic", "E": "200 GPa", "eps_u": 0.01}}
    model = {"units": "kip-in", "materials": materials, "regions": {"web": region}, "state": {}}
    return mphi.run(model)["section"]


@pytest.mark.parametrize("bulge", [1, -1])
@pytest.mark.parametrize("start", range(4))
def test_a_polyline_with_an_arc_and_voids(drawing, bulge, start):
    points = [(0, 0, 0), (300, 0, 0), (300, 600, bulge), (0, 600, 0)]
    space = drawing.modelspace()
    space.add_lwpolyline(points[start:] + points[:start], format="xyb", close=True)
    space.add_circle((150, 100), 50)
    space.add_polyline2d([(100, 200), (200, 200), (100, 300)], close=True)
    space.add_text("300 x 600")
    area = 180000 + bulge * math.pi * 150**2 / 2 - math.pi * 50**2 - 5000
    assert section_of(drawing)["area"] == approx(area, rel=1e-4)


def test_loose_lines_and_a_mirrored_arc_close(drawing):
    space = drawing.modelspace()
    for ends in [((0, 600), (0, 0)), ((300, 0), (300, 600)), ((300, 0.001), (0, 0))]:
        space.add_line(*ends)
    space.add_arc((-150, 600), 150, 0, 180, dxfattribs={"extrusion": (0, 0, -1)})
    assert section_of(drawing)["area"] == approx(180000 + math.pi * 150**2 / 2, rel=1e-4)


def test_a_ring_in_a_block_in_metres_is_exact():
    drawing = ezdxf.new(units=ezdxf.units.M)
    block = drawing.blocks.new("pile")
    block.add_circle((0, 0), 0.2)
    block.add_circle((0, 0), 0.1)
    drawing.modelspace().add_blockref("pile", (5, 7), {"xscale": 2, "yscale": 2})
    section = section_of(drawing)
    assert section["area"] == approx(math.pi * (400**2 - 200**2))
    assert section["centroid"] == approx([5000, 7000])


def test_an_ellipse(drawing):
    drawing.modelspace().add_ellipse((0, 0), (0, 300), 0.5)
    assert section_of(drawing)["area"] == approx(math.pi * 300 * 150, rel=3e-4)


def test_bars_on_another_layer_never_pass_for_voids(drawing):
    drawing.modelspace().add_lwpolyline(RECTANGLE, close=True, dxfattribs={"layer": "Concrete"})
    drawing.modelspace().add_circle((50, 50), 12, {"layer": "Bars"})
    with pytest.raises(mphi.InputError, match="Bars, Concrete; give layer="):
        section_of(drawing)
    with pytest.raises(mphi.InputError, match="'Beton' has no lines"):
        section_of(drawing, layer="Beton")
    assert section_of(drawing, layer="concrete")["area"] == approx(180000)


def test_units_are_never_guessed(drawing):
    drawing.modelspace().add_lwpolyline(RECTANGLE, close=True)
    drawing.units = 0
    with pytest.raises(mphi.InputError, match="give units="):
        section_of(drawing)
    assert section_of(drawing, units="cm")["area"] == approx(18e6)
    drawing.units = ezdxf.units.M
    drawing.saveas("huge.dxf")
    with pytest.warns(mphi.ModelWarning, match="6e\\+05 mm across"):
        mphi.region_from_dxf("huge.dxf")


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda space: space.add_line((10, 10), (20, 30)), r"no line goes on at \(20, 30\)"),
        (lambda space: space.add_circle((900, 0), 10), "outside the outline"),
        (lambda space: space.add_line((0, 0, 0), (5, 5, 5)), "x-y plane"),
    ],
)
def test_a_faulty_drawing_names_the_place(drawing, draw, cause):
    drawing.modelspace().add_lwpolyline(RECTANGLE, close=True)
    draw(drawing.modelspace())
    with pytest.raises(mphi.InputError, match=cause):
        section_of(drawing)


@pytest.mark.filterwarnings("ignore::mphi.ModelWarning")
def test_damage_gives_only_mphis_errors(drawing):
    with pytest.raises(mphi.FileError):
        mphi.region_from_dxf("absent.dxf")
    drawing.modelspace().add_lwpolyline([(0, 0, 0.5), (300, 0, 0), (0, 600, 0)], "xyb", close=True)
    drawing.modelspace().add_circle((50, 50), 12)
    drawing.saveas("whole.dxf")
    lines = Path("whole.dxf").read_text().splitlines()
    first = lines.index("ENTITIES")
    draw = random.Random(1)
    refused = 0
    for _ in range(150):
        changed = lines.copy()
        changed[first + draw.randrange(70)] = draw.choice(["", "0", "nan", "1e308", "ARC", "-1"])
        Path("damaged.dxf").write_text("\n".join(changed))
        try:
            assert "shape" in mphi.region_from_dxf("damaged.dxf")
        except mphi.InputError:
            refused += 1
    assert refused > 10
