"""A real Blender window on a virtual screen, with the zip installed in a clean profile."""

import json
import shutil
import subprocess
import time
from contextlib import ExitStack, contextmanager

from tests.support import blender_binary, blender_environment, build_zip, run

SIZE = (1400, 1000)

# Runs in Blender. It installs the add-on, and then only watches.
_WATCHER = """
import json, os, sys, threading, bpy
archive, report = sys.argv[-2:]
preferences = bpy.context.preferences
preferences.view.show_splash, preferences.view.filebrowser_display_type = False, "SCREEN"
preferences.view.smooth_view, preferences.system.use_region_overlap = 0, False  # nothing slides in
bpy.ops.preferences.addon_install(filepath=archive)
bpy.ops.preferences.addon_enable(module="blender_polemorph")
from blender_polemorph.ui.jobs import JobOperator
state = {"panel_drawn": False, "rounds": 0, "done": 0, "files": 0}
bpy.types.POLEMORPH_PT_main.append(lambda *_: state.update(panel_drawn=True))

def click(manager, context):
    line = clicks.pop()
    try:
        exec(line)
    except AttributeError as error:
        if "Writing to ID classes" not in str(error):
            raise
        clicks.append(line)  # the render's thread came between

def like_a_click(line):
    # A render may forbid a script's writes, but not a user's, nor those of an update callback.
    clicks.append(line)
    while clicks:
        bpy.context.window_manager.test_click = True

clicks = []
bpy.types.WindowManager.test_click = bpy.props.BoolProperty(update=click)

def forbid_writes():
    # As a render can by chance: two threads each restore the state that they found.
    entered, left = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: bpy.ops.test.overlap.poll())

    class Overlap(bpy.types.Operator):
        bl_idname, bl_label = "test.overlap", "Overlap"

        @classmethod
        def poll(cls, context):
            if threading.current_thread() is other:
                entered.set()
                return left.wait()
            other.start()
            return entered.wait()

    bpy.utils.register_class(Overlap)
    bpy.ops.test.overlap.poll()
    left.set()
    other.join()

def new_file():
    bpy.ops.wm.read_homefile(load_ui=False)
    state["files"] += 1

def obey():
    # Run what the test has left, as if from the 3D viewport.
    with open(report + ".do") as file:
        line = file.read()
    os.remove(report + ".do")
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    with bpy.context.temp_override(window=window, area=area, region=area.regions[-1]):
        exec(line)
    state["done"] += 1

def watch():
    if os.path.exists(report + ".do"):
        obey()
    screen = bpy.context.window_manager.windows[0].screen
    for area in screen.areas:
        for region in area.regions:
            box = [region.x, region.y, region.width, region.height]
            state[f"{area.type} {region.type}"] = box
    browsers = [area.spaces.active.params for area in screen.areas if area.type == "FILE_BROWSER"]
    state.update(
        rounds=state["rounds"] + 1,
        typed=[params.filename for params in browsers if params],
        editors=[area.type for area in screen.areas],
        morphs=[o.name for o in bpy.data.objects if "polemorph" in o],
        sizes=[len(o.data.vertices) for o in bpy.data.objects if "polemorph" in o],
        start=bpy.context.scene.polemorph.start.kind,
        playing=screen.is_animation_playing,
        frame=bpy.context.scene.frame_current,
        status=JobOperator.status,
        rendering=bpy.app.is_job_running("RENDER"),
        sky=bpy.context.scene.world.color[0],
    )
    with open(report + ".new", "w") as file:
        json.dump(state, file)
    os.replace(report + ".new", report)
    return 0.02

bpy.app.timers.register(watch, persistent=True)
"""


class Window:
    def __init__(self, report, environment, process):
        self._report, self._environment, self._process = report, environment, process

    def wait(self, condition, seconds=300):
        """Blender's state, once it meets the condition; None if it never does."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and self._process.poll() is None:
            if self._report.exists() and condition(state := json.loads(self._report.read_text())):
                return state
            time.sleep(0.02)
        return None

    def send(self, *words):
        """Returns once Blender has handled the input and redrawn, however busy the machine is."""
        run("xdotool", *words, env=self._environment, check=True)
        sent = self.wait(bool)["rounds"]
        assert self.wait(lambda state: state["rounds"] > sent + 3), "Blender has stopped"

    def do(self, line):
        done = self.wait(bool)["done"]
        self._report.with_suffix(".line").write_text(line)
        self._report.with_suffix(".line").rename(f"{self._report}.do")
        state = self.wait(lambda state: state["done"] > done)
        assert state, "Blender has stopped"
        return state

    def log(self):
        return self._report.with_name("log.txt").read_text()

    def start_a_new_file(self):
        self.do("bpy.ops.screen.animation_cancel()")
        before = self.wait(bool)["files"]
        self.do("bpy.app.timers.register(new_file)")
        assert self.wait(lambda state: state["files"] > before and not state["morphs"])

    def do_like_a_click(self, line):
        return self.do(f"like_a_click({line!r})")

    def point(self, region, from_right, from_top):
        x, y, width, height = self.wait(lambda state: region in state)[region]
        for nudge in (2, 0):  # a button reacts only once the pointer has moved onto it
            self.send("mousemove", x + width - from_right + nudge, SIZE[1] - y - height + from_top)

    def click(self, region, from_right, from_top):
        self.point(region, from_right, from_top)
        self.send("click", 1)

    def open_the_tab(self):
        self.point("VIEW_3D WINDOW", 600, 400)
        self.send("key", "n")
        assert self.wait(lambda state: state["VIEW_3D UI"][2] > 100)
        for from_top in (190, 160, 220, 250):  # below Item, Tool and View
            self.click("VIEW_3D UI", 10, from_top)
            if self.wait(bool)["panel_drawn"]:
                return
        raise AssertionError("no tab showed the panel")

    def morph_a_file(self, path):
        shutil.copy(path, self._environment["HOME"])  # where the file browser opens
        self.click("VIEW_3D UI", 140, 46)
        assert self.wait(lambda state: "FILE_BROWSER" in state["editors"])
        assert self.wait(lambda state: state["typed"] and state["FILE_BROWSER EXECUTE"][2] > 700)
        self.click("FILE_BROWSER EXECUTE", 700, 18)
        self.send("type", path.name)
        self.send("key", "Return")
        assert self.wait(lambda state: state["typed"] == [path.name])
        self.send("key", "Return")

    def screenshot(self, path):
        from PIL import ImageGrab

        ImageGrab.grab(xdisplay=self._environment["DISPLAY"]).save(path)


@contextmanager
def blender_window(folder):
    def launch(*command, **options):
        process = subprocess.Popen([str(word) for word in command], **options)
        cleanup.callback(process.wait)
        cleanup.callback(process.terminate)
        return process

    with ExitStack() as cleanup:
        screen = "{}x{}x24".format(*SIZE)
        server = launch(
            "Xvfb",
            "-displayfd",
            1,
            "-screen",
            0,
            screen,
            "-r",  # or a key that is let go late repeats
            "-nolisten",
            "tcp",
            stdout=subprocess.PIPE,
        )
        display = f":{int(cleanup.enter_context(server.stdout).readline())}"
        home = folder / "home"
        home.mkdir()
        environment = blender_environment(
            DISPLAY=display, HOME=str(home), BLENDER_USER_RESOURCES=str(home)
        )
        log = cleanup.enter_context((folder / "log.txt").open("w"))
        geometry = ("--window-geometry", 0, 0, *SIZE)
        script = ("--python-expr", _WATCHER, "--", build_zip(folder), folder / "state.json")
        blender = launch(
            blender_binary(),
            *geometry,
            *script,
            env=environment,
            cwd=folder,
            stdout=log,
            stderr=log,
        )
        window = Window(folder / "state.json", environment, blender)
        assert window.wait(bool), (folder / "log.txt").read_text()
        yield window
