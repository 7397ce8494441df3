import json
import re

import numpy as np
import pytest
import shapely
from bs4 import BeautifulSoup
from test_curve import ellipse

import gearlib as gl
from gearlib import view
from gearlib.view import live, player, svg


@view.explorer(distance=view.Slider("A", 1.0, 3.0, 2.0, 0.01, stops=5))
def apart(distance):
    return view.pair_scene(gl.mesh(ellipse(0.5), center_distance=distance))


def frames(explorer):
    page = BeautifulSoup(player.html(explorer), "html.parser")
    return json.loads(page.select_one('script[type="application/json"]').text)


def drawn_points(group):
    """The first path of an SVG group, in the picture's pixels, as complex numbers."""
    x, y, degrees = map(float, re.findall(r"-?[\d.]+", group["transform"]))
    steps = np.array(re.findall(r"-?\d+", group.path["d"].split("z")[0]), dtype=float)
    own = np.cumsum(steps[::2] + 1j * steps[1::2]) / 10
    return own * np.exp(1j * np.radians(degrees)) + x + 1j * y


@pytest.mark.parametrize("internal", [False, True])
def test_the_drawn_gears_touch_at_the_drawn_pitch_point(internal):
    lopsided = gl.PitchCurve.from_function(lambda t: 2 + np.cos(t) / 2 + np.sin(2 * t) / 5)
    drawing = svg.draw(view.pair_scene(gl.mesh(lopsided, lobes=2, internal=internal)))
    for time in np.linspace(0, 1, 14):
        groups = BeautifulSoup(drawing.at(time), "html.parser").select(".gx-stage g")
        *gears, pitch_point = map(drawn_points, groups)
        point = shapely.Point(pitch_point[0].real, pitch_point[0].imag)
        for gear in gears:
            assert shapely.LinearRing(np.c_[gear.real, gear.imag]).distance(point) < 0.4


def test_the_widget_redraws_explains_and_resets():
    controls, transport, picture, _ = live.widget(apart).children
    slider, (_, scrub, reset) = controls.children[0], transport.children
    start = picture.value
    slider.value = 2.37
    assert "<b>2.37</b>" in picture.value
    slider.value = slider.min
    assert "not above the driver" in picture.value and "<path" not in picture.value
    assert scrub.disabled
    reset.click()
    assert picture.value == start
    scrub.value = 30
    assert picture.value != start


def test_the_stops_hold_both_ends_and_the_start():
    assert view.Slider("x", 0, 1, 0.37, 0.01, stops=5).options == [0, 0.37, 0.5, 0.75, 1]
    assert view.Slider("n", 1, 3, 2, 1).options == [1, 2, 3]
    assert list(frames(apart)) == ["0", "1", "2", "3", "4"]


def test_too_many_combinations_move_one_at_a_time():
    sliders = {name: view.Slider(name, 0, 6, 3, 1) for name in "abc"}
    many = view.explorer(**sliders)(lambda **values: view.Scene(note=str(values)))
    assert len(frames(many)) == 1 + 3 * 6


def test_a_slider_without_effect_stops_the_build():
    idle = view.explorer(x=view.Slider("x", 0, 1, 0, 1))(lambda x: apart())
    with pytest.raises(gl.GearError, match="moving x up .* changes nothing"):
        player.html(idle)


def test_a_fault_in_an_explorer_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        player.html(view.explorer(x=view.Slider("x", 0, 1, 1, 1))(lambda x: apart(distance=2 / x)))


def test_text_stays_text():
    text = '</script><b id="x" data-appears="y">&'
    line = view.Line([0, 1], [0, 1], label=text)
    scene = view.pair_scene(
        gl.mesh(ellipse(0.5), lobes=1), {text: text}, [view.Plot(text, text, [line])], note=text
    )
    explorer = view.explorer(text, pick=view.Choice(text, [text]))(lambda pick: scene)
    page = BeautifulSoup(player.html(explorer), "html.parser")
    assert page.find(id="x") is None
    assert page.select_one(".gx-note").text == page.option.text == text
    assert len(frames(explorer)) == 1
