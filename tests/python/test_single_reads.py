"""A run makes only the results that are read, until its whole tree is needed."""

import gc
from pathlib import Path

import numpy as np
import pytest

import mphi

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.filterwarnings("ignore::mphi.ModelWarning")
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_a_single_read_gives_what_the_whole_tree_has(path: Path) -> None:
    model = mphi.Model(path)
    leaves = list(mphi.run(model).leaves())
    for start in range(0, len(leaves), 100):
        results = mphi.run(model)
        for key, expected in leaves[start : start + 100 : 7]:
            np.testing.assert_equal(results[key], expected, err_msg=key)


def test_an_array_and_a_group_outlive_their_model_and_results() -> None:
    path = EXAMPLES / "prc-beam.toml"
    expected = mphi.run(path).to_dict()["moment_curvature"]
    moment = mphi.run(path)["moment_curvature"]["moment"]
    events = mphi.run(mphi.Model(path).to_dict())["moment_curvature.events"]
    gc.collect()
    assert np.array_equal(moment, expected["moment"])
    assert not moment.flags.writeable
    assert list(events) == list(expected["events"])
    assert "yielding" not in events
