import numpy as np
import pytest

import engine
from tests.support import ROOT


@pytest.fixture(scope="module")
def picture():
    tree = engine.read(ROOT / "docs/examples/primates.nwk")
    start, *ends = (engine.layout(tree, name) for name in ("phylogram", "circular", "cladogram"))
    return engine.present(engine.plan(start, ends, "glide"), engine.Style(duration=2))


def middles(picture):
    return [sum(hold) // 2 for hold in picture.holds]


def test_it_plays_by_itself_to_the_end_and_again_on_demand(browse, picture):
    tab = browse(picture, frame=None)
    tab.page.wait_for_function("() => slider.value === slider.max")
    assert tab.until_paused() == 61
    tab.page.click("#play")
    assert tab.is_playing and tab.frame < 61
    tab.page.click("#play")
    frame = tab.frame
    assert not tab.is_playing and tab.frame == frame
    assert tab.page.inner_text("#verdict") == "Proved crossing-free"


def test_the_address_and_the_slider_pause_on_a_frame(browse, picture):
    tab = browse(picture, frame=17)
    assert tab.frame == 17 and not tab.is_playing
    marks = [mark.bounding_box() for mark in tab.page.query_selector_all("#stops span")]
    for mark, frame in zip(marks, middles(picture), strict=True):
        tab.page.mouse.click(mark["x"] + mark["width"] / 2, mark["y"] - 10)
        assert abs(tab.frame - frame) <= 1
    assert browse(picture, frame=9999).frame == 61


def test_a_loop_plays_there_and_back(browse, picture):
    tab = browse(picture, frame=30)
    tab.page.click("#loop")
    tab.page.click("#play")
    tab.page.wait_for_function("() => slider.value < 20")
    tab.page.wait_for_function("() => slider.value > 30")
    assert tab.is_playing and tab.page.get_attribute("#loop", "aria-pressed") == "true"


@pytest.mark.parametrize(("on", "back"), [("ArrowRight", "ArrowLeft"), ("PageDown", "PageUp")])
def test_a_clicker_plays_from_stop_to_stop(browse, picture, on, back):
    tab, (first, second, third) = browse(picture), middles(picture)
    tab.page.focus("#slider")  # which would take the keys for itself
    for key, frame in ((on, second), (on, third), (back, second), (back, first)):
        tab.page.keyboard.press(key)
        assert tab.is_playing and tab.until_paused() == frame
    tab.page.click("#next")
    assert tab.until_paused() == second
    tab.page.click("#previous")
    assert tab.until_paused() == first


def test_with_reduced_motion_it_waits_and_jumps(browse, picture):
    tab = browse(picture, frame=None, reduced_motion="reduce")
    assert tab.frame == 1 and not tab.is_playing
    tab.page.keyboard.press("ArrowRight")
    assert tab.frame == middles(picture)[1] and not tab.is_playing


def test_a_drag_orbits_the_wheel_zooms_and_one_button_returns(browse, picture):
    tab = browse(picture)
    before, mouse = tab.points(), tab.page.mouse
    assert tab.page.is_disabled("#reset")
    mouse.move(*before[3])
    mouse.wheel(0, -200)
    tab.page.wait_for_selector("#reset:enabled")
    assert np.allclose(tab.points() - before[3], (before - before[3]) * np.exp(0.4), atol=1)
    tab.page.click("#reset")
    mouse.move(300, 200)
    mouse.down()
    mouse.move(510, 200, steps=4)
    mouse.up()
    width, height = np.ptp(tab.points(), axis=0) / np.ptp(before, axis=0)
    assert 0.4 < width < 0.6 and 0.9 < height < 1.3  # turned by 60 degrees
    tab.page.click("#reset")
    assert np.allclose(tab.points(), before)


def test_the_keyboard_does_it_all(browse, picture):
    tab = browse(picture)
    before, press = tab.points(), tab.page.keyboard.press
    for key in ("Shift+ArrowLeft", "Shift+ArrowUp", "+", "-"):
        press(key)
        assert np.abs(tab.points() - before).max() > 1
        press("0")
        assert np.allclose(tab.points(), before)
    for key, frame in (("End", 61), (",", 60), ("Home", 1), (".", 2)):
        press(key)
        assert tab.frame == frame
    press("n")
    tab.page.wait_for_selector("#tip")
    press("l")
    press("Space")
    assert tab.is_playing and tab.page.get_attribute("#loop", "aria-pressed") == "true"


def test_one_finger_orbits_two_zoom_and_a_tap_names_a_vertex(browse, picture):
    tab = browse(picture, has_touch=True)
    before, session = tab.points(), tab.page.context.new_cdp_session(tab.page)

    def gesture(*places):
        for kind, fingers in zip(("touchStart", "touchMove", "touchEnd"), (*places, [])):
            points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        sizes = np.ptp(tab.points(), axis=0) / np.ptp(before, axis=0)
        tab.page.keyboard.press("0")
        return sizes

    assert gesture([(300, 100)], [(300, 310)])[1] < 0.6
    assert np.allclose(gesture([(400, 200), (500, 200)], [(350, 200), (550, 200)]), 2)
    tab.page.touchscreen.tap(*before[picture.mesh.morph.tree.index("Human")])
    tab.page.wait_for_selector("#tip:has-text('Human')")


@pytest.mark.parametrize(("width", "height", "density"), [(360, 700, 3), (1500, 300, 1)])
def test_it_fits_any_window_and_has_all_of_its_pixels(browse, picture, width, height, density):
    tab = browse(picture, device_scale_factor=density)
    tab.page.set_viewport_size({"width": width, "height": height})
    points, box = tab.points(), tab.page.query_selector("canvas").bounding_box()
    assert (points > 0).all() and (points < (box["width"], box["height"])).all()
    assert tab.page.evaluate("picture.width") == width * density
    for control in tab.page.query_selector_all("nav > *"):
        place = control.bounding_box()
        assert place["x"] + place["width"] <= width and place["y"] + place["height"] <= height
