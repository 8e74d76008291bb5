"""Writing outputs."""

import os
import warnings
from typing import Literal

from mphi import _core
from mphi.errors import ModelWarning

FilePath = str | os.PathLike[str]
Format = Literal["hdf5", "html", "table"]


def save_bytes(path: FilePath, content: bytes, kind: Format, inputs: tuple[FilePath, ...]) -> None:
    """The file appears whole or not at all, and never in place of one of the `inputs`."""
    _core.refuse_overwriting(path, inputs)
    _core.write_file(path, content)
    warn_of_name(path, kind, stacklevel=4)


def warn_of_name(path: FilePath, kind: Format, stacklevel: int) -> None:
    if text := _core.misleading_name(path, kind):
        warnings.warn(text, ModelWarning, stacklevel=stacklevel)
