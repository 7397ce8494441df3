"""Every explorer at all ends of its ranges, and at settings that only a kernel offers."""

import itertools
import random
import re
import warnings

import pytest
from book import WITH_EXPLORERS

from bookkit.explorers import explorers
from gearlib.view import Choice, svg


def ends(control):
    return control.options if isinstance(control, Choice) else (control.low, control.high)


def anywhere(control, generator):
    if isinstance(control, Choice):
        return generator.choice(control.options)
    return control.low + control.step * generator.randint(
        0, round((control.high - control.low) / control.step)
    )


@pytest.mark.parametrize("chapter", WITH_EXPLORERS)
def test_any_setting_gives_a_picture_or_its_reason(chapter):
    generator = random.Random(0)
    for name, explorer in explorers(chapter).items():
        controls = explorer.controls.values()
        inner = [[anywhere(control, generator) for control in controls] for _ in range(25)]
        for values in [*itertools.product(*map(ends, controls)), *inner]:
            with warnings.catch_warnings(action="error"):
                scene = explorer(**dict(zip(explorer.controls, values, strict=True)))
                drawn = svg.draw(scene).at(0.37)
            assert scene.bodies or ";" in scene.note, (name, values)
            assert not re.search(r"\bnan\b", drawn), (name, values)
