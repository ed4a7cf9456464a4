"""The public surface as lines of text, one for each fact that a program may rely on.

A fact has a line to itself, so that a compatible change only ever adds lines.
"""

import argparse
import contextlib
import inspect
import io
import json
from pathlib import Path

import blender_polemorph
from blender_polemorph import cli, engine
from blender_polemorph.cli.arguments import parser

HERE = Path(__file__).parent
# The checksums of their lists.
RELEASES = {"902a58a": 0xB8218B9, "26dfd70": 0x9C9A6B5A, "a5baab3": 0x7809B4B2}


def pinned(name, kind):
    """The lines of one file that are about this kind of thing."""
    lines = (HERE / name).read_text("utf-8").splitlines()
    return {line for line in lines if line.startswith(kind)}


def assert_pinned(kind, lines):
    released = set().union(*(pinned(f"released-{commit}.txt", kind) for commit in RELEASES))
    added, lines = pinned("added.txt", kind), set(lines)
    assert released, f"nothing is pinned for {kind}"
    assert not released - lines, "Released, but gone:\n" + "\n".join(sorted(released - lines))
    assert not added - lines, "In added.txt, but gone:\n" + "\n".join(sorted(added - lines))
    new = sorted(lines - released - added)
    assert not new, "If these are meant to be public, list them in added.txt:\n" + "\n".join(new)
    for line in added:  # a released call could not supply it
        assert not (line.endswith("required") and line.split(": ")[0] in released), line


def engine_lines():
    start, end = engine.example("lesson")
    morph = engine.plan(start, end, "paper")
    tween = engine.Morph(start.tree, [start.positions, end.positions])
    read = engine.read(HERE.parent / "samples" / "tree.nwk")
    steps = ["collapse Human,Gorilla", "circular"]
    talk = engine.plan_steps(engine.read(HERE.parents[1] / "docs/examples/primates.nwk"), steps)
    of_talk = engine.present(talk)
    lesson = engine.present(morph, engine.Style(guides=True, compare=True))
    specimens = {
        "ChangingMorph": talk,
        "ChangingMorph.talk[]": talk.talk[0],
        "ChangingMorph.changes[]": talk.changes[0],
        "MorphMesh": of_talk.mesh,
        "MorphMesh.drawings[]": of_talk.mesh.drawings[0],
        "Camera": of_talk.camera,
        "Growth": of_talk.edge_growth,
        "Labels": of_talk.labels,
        "Playback": engine.Playback(morph.keyframes, lesson.frames, lesson.times),
        "Radii": of_talk.radii,
        "Timing": of_talk.timing,
        "Picture.captions[]": lesson.captions[0],
        "Picture.colors": of_talk.colors,
        "Picture.fills[]": of_talk.fills[0],
        "Picture.guides[]": lesson.guides[0],
        "Picture.scale_bars[]": of_talk.scale_bars[0],
        "Picture.tween": lesson.tween,
        "Tree": start.tree,
        "Drawing": start,
        "Drawing.source": read.source,
        "Morph": morph,
        "Morph.guides[]": morph.guides[0],
        "ExactMorph": engine.ExactMorph(start.tree, [start.positions]),
        "Report": morph.report,
        "Crossing": engine.verify(tween).crossing,
        "Picture": engine.present(morph),
        "StepName": morph.step_names[0],
        "choose()": engine.choose([engine.LayoutRequest(start)]),
        "InputError": engine.InputError(""),
        "decompose()": engine.decompose(start.tree),
        "mark_crossings()": engine.mark_crossings(tween, [0.5]),
    }
    yield from _module_lines("engine", engine, specimens)


def scene_lines():
    from blender_polemorph import scene

    yield from _module_lines("scene", scene, {"Style": scene.Style(), "Output": scene.Output()})


def _module_lines(prefix, module, specimens):
    for name in module.__all__:
        value, path = getattr(module, name), f"{prefix}.{name}"
        yield path
        if isinstance(value, tuple):
            yield from (f"{path}: has {item!r}" for item in value)
        elif inspect.isclass(value):
            yield from (f"{path}: is a {base.__name__}" for base in value.__mro__[1:-1])
        if inspect.isfunction(value.__init__ if inspect.isclass(value) else value):
            yield from _argument_lines(path, value)
    for name, specimen in specimens.items():
        inherited = dir(Exception) if isinstance(specimen, Exception) else ()
        inherited = dir(str) if isinstance(specimen, str) else inherited
        inherited = dir(tuple) if isinstance(specimen, tuple) else inherited
        for member in dir(specimen):
            if not member.startswith("_") and member not in inherited:
                yield f"{prefix}.{name}.{member}"
                if inspect.ismethod(method := getattr(specimen, member)):
                    yield from _argument_lines(f"{prefix}.{name}.{member}", method)


def _argument_lines(path, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        way = "by keyword" if argument.kind == argument.KEYWORD_ONLY else f"at {place}"
        default = argument.default
        need = "required" if default is argument.empty else f"default {default!r}"
        if argument.kind == argument.VAR_KEYWORD and argument.name != "facts":  # as it was pinned
            way, need = "as further keywords", "optional"
        yield f"{path}: takes {argument.name} {way}, {need}"


def command_lines():
    yield from (f"command {name}()" for name in cli.__all__)
    top = parser()
    (commands,) = (a.choices for a in top._actions if isinstance(a, argparse._SubParsersAction))
    yield from (f"command {flag}" for action in top._actions for flag in action.option_strings)
    for name, command in commands.items():
        yield f"command {name}"
        for place, action in enumerate(command._get_positional_actions()):
            need = "required" if action.nargs is None else f"optional ({action.nargs})"
            yield f"command {name}: takes a file at {place}, {need}"
        for action in command._get_optional_actions():
            for flag in action.option_strings:
                need = "required" if action.required else f"default {action.default!r}"
                need = f"a switch to {action.const}" if action.nargs == 0 else need
                need = f"repeatable, {need}" if isinstance(action, argparse._AppendAction) else need
                yield f"command {name}: takes {flag}, {need}"
                yield from (f"command {name} {flag}: has {c!r}" for c in action.choices or ())


def json_lines(folder):
    """The keys that --json prints, and those of the files that are written."""
    tree, morph, tween = HERE.parent / "samples" / "tree.nwk", folder / "m.json", folder / "t.json"
    start, end = engine.example("spirals")
    engine.Morph(start.tree, [start.positions, end.positions]).save(tween)
    for command in (["info", tree], ["plan", tree, "-o", morph], ["verify", tween]):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            cli.main([*map(str, command), "--json"])
        yield from _key_lines(f"json {command[0]}", json.loads(printed.getvalue()))
    yield from _key_lines("json morph file", json.loads(morph.read_text()))
    engine.layout(engine.read(tree).tree).save(folder / "d.json")
    yield from _key_lines("json drawing file", json.loads((folder / "d.json").read_text()))


def _key_lines(path, value):
    for item in value if isinstance(value, list) else [value]:
        for key, inner in item.items() if isinstance(item, dict) else ():
            yield f"{path}/{key}"
            yield from _key_lines(f"{path}/{key}", inner)


def blender_lines():
    """With the add-on enabled. Saved files hold an enum item's number, so that is pinned too."""
    import bpy

    yield from (
        f"blender {hook}()"
        for hook in ("register", "unregister")
        if hasattr(blender_polemorph, hook)
    )
    for name in dir(bpy.ops.polemorph):
        yield f"blender operator {name}"
        struct = getattr(bpy.ops.polemorph, name).get_rna_type()
        yield from _property_lines(f"blender operator {name}", struct)
    settings = bpy.context.scene.polemorph
    yield from _property_lines("blender scene.polemorph", settings.bl_rna)
    yield from _property_lines("blender scene.polemorph.start", settings.start.bl_rna)


def _property_lines(owner, struct):
    for own in struct.properties:
        if own.is_runtime and own.identifier != "name":  # which every property group has
            path = f"{owner}.{own.identifier}"
            is_struct = own.type in ("POINTER", "COLLECTION")
            default = own.fixed_type.identifier if is_struct else own.default
            shown = f"{default:.6g}" if own.type == "FLOAT" else repr(default)
            yield f"{path}: {own.type.lower()}, {shown}"
            if own.type in ("INT", "FLOAT"):
                yield f"{path}: from {own.hard_min:.6g} to {own.hard_max:.6g}"
            for item in getattr(own, "enum_items", ()):
                yield f"{path}: has {item.identifier!r} as {item.value}"
