"""Models, and running one."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

from mphi import _core
from mphi.errors import ModelWarning, refusal
from mphi.results import FilePath, Results


class Model:
    """A checked model, which never changes and can be pickled.

    It is made from a model file's path, or from a mapping with the file's keys. Raises FileError,
    or InputError with all of the model's mistakes.
    """

    def __init__(self, model: "ModelLike") -> None:
        self._source = source_of(model)
        self._source.check()

    @classmethod
    def from_toml(cls, text: str, file: str = "") -> "Model":
        """From a model file's text. `file` is its name in messages."""
        model = cls.__new__(cls)
        model._source = _core.Source.parse(text, file)
        model._source.check()
        return model

    def to_toml(self) -> str:
        """The file's text, or the mapping written as a model file."""
        return self._source.text

    def to_dict(self) -> dict[str, Any]:
        """A copy of the keys as they were given, to change and run."""
        return self._source.to_dict()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_toml, (self._source.text, self._source.file)

    def __repr__(self) -> str:
        return f"<mphi.Model: {self._source.file or ', '.join(self.to_dict())}>"


ModelLike = Model | Mapping[str, Any] | FilePath


def source_of(model: ModelLike) -> _core.Source:
    if type(model) is dict or isinstance(model, Mapping):
        return _core.Source.of_mapping(model)
    if isinstance(model, Model):
        return model._source
    if isinstance(model, str) and "\n" in model:
        raise TypeError("a str is a model's path; for its text, use mphi.Model.from_toml")
    if isinstance(model, str | os.PathLike):
        return _core.Source.read(model)
    raise TypeError(f"a model is a path, a dict or a Model, not {type(model).__name__}")


def run(model: ModelLike, overrides: Mapping[str, Any] | None = None) -> Results:
    """Run every analysis of a model: a path, a dict with the model file's keys, or a Model.

    `overrides` changes values by their dotted keys, as `--set` does: {"bars.bottom.count": 4}.

    Raises FileError, InputError, CapacityError or SolverError. Each of the results' `warnings` is
    also issued as a ModelWarning. Other threads run meanwhile.
    """
    source = source_of(model)
    if overrides:
        source = source.with_settings([_setting(*item) for item in overrides.items()])
    node = source.run()
    for text in node.warnings():
        warnings.warn(text, ModelWarning, stacklevel=2)
    file = source.file
    return Results(node, (file,) if file else ())


def _setting(key: str, value: Any) -> str:
    if value is None:
        raise refusal((key, "an override needs a value; to drop a key, use Model.to_dict()"))
    return f"{key}={value if isinstance(value, str) else _core.toml_of(value, key)}"
