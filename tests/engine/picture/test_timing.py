import json

import numpy as np
import pytest

import engine


@pytest.fixture(scope="module")
def glide():
    return engine.plan(*engine.example("random", 40), "glide")


def markers(morph):
    return [name for name, _ in engine.present(morph).timing.markers(morph.step_names)]


@pytest.mark.parametrize(("duration", "fps"), [(None, 24), (3, 60), (0.1, 24)])
def test_every_keyframe_is_shown_exactly_and_in_order(glide, duration, fps):
    picture = engine.present(glide, engine.Style(duration=duration), fps=fps, first_frame=10)
    assert picture.frames[0] == 10 and (np.diff(picture.times) >= 0).all()
    assert picture.times[np.array(picture.timing.arrivals) - 10].tolist() == [
        *range(glide.steps + 1)
    ]
    assert (duration != 3 or len(picture.frames) == 180) and bool(picture.notes) == (
        duration == 0.1
    )


def test_a_glide_has_a_single_ease(glide):
    points = [glide.at(time) for time in engine.present(glide).times]
    moves = np.linalg.norm(np.diff(points, axis=0), axis=2)
    speeds = np.trim_zeros(moves.max(axis=1) + moves.mean(axis=1))
    wanted = np.sin(np.pi * (np.arange(len(speeds)) + 0.5) / len(speeds))
    assert np.abs(speeds / speeds.mean() - wanted / wanted.mean()).max() < 0.25


def test_steps_go_by_their_kind_and_not_by_their_names(glide):
    renamed = [engine.StepName("Gleiten", "glide") for _ in glide.step_names]
    assert markers(engine.Morph(glide.tree, glide.keyframes, renamed)) == ["Gleiten"]
    texts = list(map(str, glide.step_names))
    assert markers(engine.Morph(glide.tree, glide.keyframes, texts)) == texts
    numbered = engine.present(engine.Morph(glide.tree, glide.keyframes), engine.Style(guides=True))
    assert len(numbered.captions) == glide.steps  # "Step 1" is not the paper's


def morphs():
    start, end = engine.example("lesson")
    yield from (engine.plan(start, [end, start], method) for method in engine.METHODS)
    tree = engine.example_sequence("primates")[0]
    yield engine.plan(tree, engine.layout(tree, "phylogram", order="shuffled"), "mobile")
    first, *others = engine.example_sequence("search", 6)
    yield engine.plan(first, others, "glide", changes=True)


def test_files_keep_the_kinds_and_those_of_the_releases_get_them(tmp_path):
    def facts(morph):
        return [(name, name.kind, name.motion) for name in morph.step_names]

    kinds, file = set(), tmp_path / "m.json"
    for morph in morphs():
        morph.save(tmp_path / "m.npz")
        morph.save(file)
        fields = json.loads(file.read_text())
        del fields["step_kinds"], fields["motions"]
        file.write_text(json.dumps(fields))
        assert facts(engine.load(tmp_path / "m.npz")) == facts(morph) == facts(engine.load(file))
        kinds |= {name.kind for name in morph.step_names}
    assert kinds >= {"", "glide", "wave", "arrive", "lift", "recurse", "reversed"}
