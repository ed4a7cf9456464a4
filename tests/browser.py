"""Real Chromium, for the tests of the page."""

import io
import shutil

import numpy as np
import pytest

import engine

NASTY = "</script><b>&amp;\"'<!--"


class Tab:
    """An open page. Its console errors and its requests are collected in `faults`."""

    def __init__(self, page, url):
        self.page, self.faults = page, []
        page.on("console", lambda line: self.faults.append(line.text))
        page.on("pageerror", lambda error: self.faults.append(error))
        page.on("request", lambda r: r.is_navigation_request() or self.faults.append(r.url))
        page.goto(url)

    def settle(self):
        self.page.evaluate(
            "new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))"
        )

    @property
    def frame(self):
        self.settle()
        return int(self.page.input_value("#slider"))

    @property
    def is_playing(self):
        self.settle()
        return self.page.get_attribute("#play", "aria-label") == "Pause"

    def until_paused(self):
        self.settle()
        self.page.wait_for_selector("#play[aria-label=Play]")
        return self.frame

    def show(self, frame):
        self.page.evaluate("frame => { location.hash = 'frame=' + frame }", int(frame))
        assert self.frame == frame

    def points(self):
        """Of the tree's mesh, in the window's pixels."""
        self.settle()
        script = "() => { const p = picture.points(); return [[...p.x], [...p.y]] }"
        return np.transpose(self.page.evaluate(script))

    def pixels(self):
        from PIL import Image

        self.settle()
        return np.array(Image.open(io.BytesIO(self.page.screenshot())).convert("RGB"), int)


@pytest.fixture(scope="module")
def chromium():
    api, binary = pytest.importorskip("playwright.sync_api"), shutil.which("chromium")
    if not binary:
        pytest.skip("no Chromium. On Debian: apt install chromium")
    with api.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=binary)


@pytest.fixture
def browse(chromium, tmp_path):
    """Open a file, or a picture's page. By default, the picture's frame is 960 by 540."""
    tabs = []

    def open_tab(source, frame=1, **options):
        if isinstance(source, engine.Picture):
            (source,) = engine.write_picture(source, tmp_path / f"{len(tabs)}.html")
            is_player = True
        else:
            is_player = options.pop("is_player", source.suffix == ".html")
        context = chromium.new_context(**{"viewport": {"width": 960, "height": 580}, **options})
        tabs.append(Tab(context.new_page(), source.as_uri() + f"#frame={frame}" * bool(frame)))
        if is_player:
            tabs[-1].page.wait_for_selector("[data-ready]")
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
