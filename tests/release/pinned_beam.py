"""A singly reinforced rectangle, whose strength has a closed form."""

import tomllib
from typing import Any

TEXT = """title = "Pinned"
materials.concrete = { law = "parabola-linear", fc = 30 }
materials.rebar = { law = "bilinear", fy = 400 }
regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
bars.bottom = { material = "rebar", area = 500, count = 3, depth = 540 }
[moment_curvature]
[ultimate]
"""

TABLE = """name,group,materials.rebar.fy [MPa],measured.ultimate.moment [kN*m],note
A,one,400,300,first
B,two,300,240,
"""


def keys() -> dict[str, Any]:
    return tomllib.loads(TEXT)


def strength(fy: Any = 400) -> Any:
    """The parabola-rectangle block has the factors 17/21 and 99/238."""
    force = 1500 * fy
    return force * (540 - 99 / 238 * force / (17 / 21 * 30 * 300))
