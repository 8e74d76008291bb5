"""Moment-curvature and strength of reinforced and prestressed concrete.

Results are in N and mm. Tension, sagging moment and sagging curvature are positive.
"""

from mphi import _core
from mphi.dxf import region_from_dxf
from mphi.errors import (
    CapacityError,
    Error,
    FileError,
    InputError,
    ModelWarning,
    Problem,
    SolverError,
)
from mphi.model import Model, run
from mphi.parts import SHEAR_METHODS, Law, Section, SectionResponse, shear
from mphi.results import BatchResults, Group, Results, load
from mphi.tables import batch
from mphi.validation import Validation, validate

__version__: str = _core.version
__all__ = [
    "SHEAR_METHODS",
    "BatchResults",
    "CapacityError",
    "Error",
    "FileError",
    "Group",
    "InputError",
    "Law",
    "Model",
    "ModelWarning",
    "Problem",
    "Results",
    "Section",
    "SectionResponse",
    "SolverError",
    "Validation",
    "batch",
    "load",
    "region_from_dxf",
    "run",
    "shear",
    "validate",
]
