"""A region from a DXF drawing. Only `region_from_dxf` needs ezdxf."""

import itertools
import math
import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mphi.errors import FileError, InputError, ModelWarning
from mphi.files import FilePath

# Points are complex numbers x + iy.

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
ARC_STEP = math.radians(2)  # a circle of such chords lacks 0.02 % of its area
GAP = 1e-5  # of the drawing's size: ends as close as this meet
MOST_POINTS = 100_000  # a section's limit
USUAL_SIZES = (30, 30_000)  # mm
OUTLINE_KINDS = ("LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE")


class _UnusableError(Exception):
    """The cause, without the file's name."""


@dataclass
class _Line:
    points: list[complex]
    label: str  # for messages
    circle: tuple[complex, float] | None = None


def region_from_dxf(
    path: FilePath, *, layer: str | Iterable[str] | None = None, units: str | None = None
) -> dict[str, Any]:
    """The keys of a region, to which a model adds `material`.

    The drawing's lines must close into one outline and the voids within it. `layer` leaves out all
    others, such as those of bars. `units` is "mm", "cm", "m", "in" or "ft", in place of the
    drawing's own. Coordinates stay as they are drawn, and carry their unit.

    Raises FileError or InputError.
    """
    try:
        import ezdxf.recover
    except ImportError:
        raise ImportError("reading DXF needs ezdxf: pip install 'mphi[dxf]'") from None
    file = os.fspath(path)
    try:
        drawing = _read(file, ezdxf)
        layers = None if layer is None else [layer] if isinstance(layer, str) else list(layer)
        loops = _loops_of(_lines_of(drawing, layers))
        unit = units or INSUNITS.get(drawing.units)
        if unit not in MILLIMETRES:
            known = ", ".join(MILLIMETRES)
            raise _UnusableError(f"its unit of length is not known; give units= one of {known}")
        region = _region_of(loops, unit)
    except _UnusableError as error:
        raise InputError(f"{file}: {error}", [(file, 0, "", str(error))]) from None
    size = _size_of(loops) * MILLIMETRES[unit]
    if not USUAL_SIZES[0] <= size <= USUAL_SIZES[1]:
        text = f"{file}: read in {unit}, the section is {size:.4g} mm across; if not, give units="
        warnings.warn(text, ModelWarning, stacklevel=2)
    return region


def _read(file: str, ezdxf: Any) -> Any:
    try:
        with open(file, "rb") as stream:
            start = stream.read(32)
    except OSError as error:
        raise FileError(f"cannot read {file}: {error.strerror}") from None
    if start.startswith(b"AC10"):
        raise _UnusableError("is a DWG drawing; save it as DXF")
    try:
        if start.startswith(b"AutoCAD Binary DXF"):
            return ezdxf.readfile(file)
        drawing, audit = ezdxf.recover.readfile(file)
    except Exception as error:  # damaged data raises much besides DXFError
        raise _UnusableError(f"cannot be read as DXF: {error}") from None
    if audit.has_errors:
        raise _UnusableError(f"is damaged: {audit.errors[0].message}")
    return drawing


def _entities_in(entities: Iterable[Any], block_layer: str = "0") -> Iterator[tuple[Any, str]]:
    """With their layers. What a block draws on layer 0 is on the layer of its reference."""
    for entity in entities:
        own = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = block_layer if own == "0" else own
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _entities_in(copy.virtual_entities(), layer)
        else:
            yield entity, layer


def _lines_of(drawing: Any, layers: list[str] | None) -> list[_Line]:
    hidden = {each.dxf.name.lower() for each in drawing.layers if each.is_off() or each.is_frozen()}
    try:
        found = list(itertools.islice(_entities_in(drawing.modelspace()), MOST_POINTS + 1))
    except RecursionError:
        raise _UnusableError("has a block that contains itself") from None
    if len(found) > MOST_POINTS:
        raise _UnusableError(f"has over {MOST_POINTS} entities; copy the section to its own file")
    found = [(entity, layer) for entity, layer in found if entity.dxftype() in OUTLINE_KINDS]
    known = sorted({layer for _, layer in found})
    for layer in layers or []:
        if layer.lower() not in map(str.lower, known):
            raise _UnusableError(f"layer {layer!r} has no lines; these have: {', '.join(known)}")
    wanted = set(map(str.lower, layers or known)) - (set() if layers else hidden)
    drawn = [layer for layer in known if layer.lower() in wanted]
    if not drawn:
        raise _UnusableError("has no lines, arcs or polylines in its model space")
    # Otherwise bars would pass for voids.
    if not layers and len(drawn) > 1:
        raise _UnusableError(f"has lines on {', '.join(drawn)}; give layer= those of the concrete")
    return [_line_of(entity, layer) for entity, layer in found if layer in drawn]


def _line_of(entity: Any, layer: str) -> _Line:
    kind = entity.dxftype()
    label = f"a {kind} on layer {layer}"
    circle = None
    if kind == "LINE":
        points = [entity.dxf.start, entity.dxf.end]
    elif kind in ("ARC", "CIRCLE"):
        start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        sweep = (end - start) % 360 or 360
        steps = math.ceil(math.radians(sweep) / ARC_STEP)
        points = list(entity.vertices(start + sweep * i / steps for i in range(steps + 1)))
        if kind == "CIRCLE":
            centre = entity.ocs().to_wcs(entity.dxf.center)
            circle = (complex(centre.x, centre.y), 2 * abs(entity.dxf.radius))
    elif kind in ("LWPOLYLINE", "POLYLINE"):
        pieces = [_line_of(piece, layer).points for piece in entity.virtual_entities()]
        return _Line(_in_sequence(pieces), label)
    else:
        rough = list(entity.flattening(math.inf, segments=8))
        size = max((point.distance(rough[0]) for point in rough), default=0)
        points = list(entity.flattening(size * ARC_STEP**2 / 16)) if size > 0 else rough
    if not all(math.isfinite(point.x + point.y + point.z) for point in points):
        raise _UnusableError(f"{label} has a coordinate that is not a number")
    flat = [complex(point.x, point.y) for point in points]
    rise = max((abs(point.z - points[0].z) for point in points), default=0)
    if rise > GAP * max((abs(point - flat[0]) for point in flat), default=0):
        raise _UnusableError(f"{label} does not lie in the x-y plane")
    return _Line(flat, label, circle)


def _in_sequence(pieces: list[list[complex]]) -> list[complex]:
    """A polyline's arcs all run anticlockwise, so some must be turned round."""

    def reach(point: complex, piece: list[complex]) -> float:
        return min(abs(point - piece[0]), abs(point - piece[-1]))

    if not pieces:
        return []
    points = pieces[0]
    if len(pieces) > 1 and reach(points[0], pieces[1]) < reach(points[-1], pieces[1]):
        points.reverse()
    for piece in pieces[1:]:
        is_forward = abs(piece[0] - points[-1]) <= abs(piece[-1] - points[-1])
        points += (piece if is_forward else piece[::-1])[1:]
    return points


def _size_of(lines: list[_Line]) -> float:
    xs = [point.real for line in lines for point in line.points] or [0]
    ys = [point.imag for line in lines for point in line.points] or [0]
    return max(max(xs) - min(xs), max(ys) - min(ys))


def _place(point: complex) -> str:
    return f"({point.real:.6g}, {point.imag:.6g})"


def _loops_of(lines: list[_Line]) -> list[_Line]:
    """Joins lines end to end. A loop's last point is not its first again."""
    if sum(len(line.points) for line in lines) > MOST_POINTS:
        raise _UnusableError(f"its lines have over {MOST_POINTS} points")
    gap = GAP * _size_of(lines)
    left = [line for line in lines if _size_of([line]) > gap]
    loops = []
    while left:
        loop = left.pop()
        points = loop.points
        while abs(points[-1] - points[0]) > gap:
            onward = [
                (i, step)
                for i, line in enumerate(left)
                for end, step in ((0, 1), (-1, -1))
                if abs(line.points[end] - points[-1]) <= gap
            ]
            if len(onward) != 1:
                fault = "several lines go on" if onward else "no line goes on"
                raise _UnusableError(f"from {loop.label}, {fault} at {_place(points[-1])}")
            points += left.pop(onward[0][0]).points[:: onward[0][1]][1:]
        loop.points = [b for a, b in itertools.pairwise(points) if abs(b - a) > gap / 100]
        loops.append(loop)
    if not loops:
        raise _UnusableError("its lines have no length")
    return loops


def _edges_of(loop: _Line) -> Iterator[tuple[complex, complex]]:
    return itertools.pairwise([*loop.points, loop.points[0]])


def _area_of(loop: _Line) -> float:
    origin = loop.points[0]
    return abs(sum(((a - origin).conjugate() * (b - origin)).imag for a, b in _edges_of(loop))) / 2


def _holds(loop: _Line, point: complex) -> bool:
    crossings = sum(
        point.real < a.real + (point.imag - a.imag) / (b.imag - a.imag) * (b.real - a.real)
        for a, b in _edges_of(loop)
        if (a.imag > point.imag) != (b.imag > point.imag)
    )
    return crossings % 2 == 1


def _region_of(loops: list[_Line], unit: str) -> dict[str, Any]:
    def length(value: float) -> str:
        return f"{round(value, 9) + 0.0:.15g} {unit}"

    def pair(point: complex) -> list[str]:
        return [length(point.real), length(point.imag)]

    outline, *voids = sorted(loops, key=_area_of, reverse=True)
    offset = 0j
    region: dict[str, Any]
    if outline.circle:
        # A model's circle stands on the origin, and its holes move with its offset.
        centre, diameter = outline.circle
        offset = centre - 0.5j * diameter
        region = {"shape": "circle", "diameter": length(diameter), "offset": pair(offset)}
    else:
        region = {"shape": "polygon", "outline": [pair(point) for point in outline.points]}
    for void in voids:
        if not _holds(outline, void.points[0]):
            where = f"{void.label}, at {_place(void.points[0])}"
            raise _UnusableError(f"{where}, is outside the outline; give each region its own layer")
        region.setdefault("holes", []).append(
            {"center": pair(void.circle[0] - offset), "diameter": length(void.circle[1])}
            if void.circle
            else [pair(point - offset) for point in void.points]
        )
    return region
