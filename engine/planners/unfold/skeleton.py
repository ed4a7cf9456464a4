"""Straightening: a traced neuron is thousands of points, but only a few hundred straight edges."""

import numpy as np

from ...base.arrays import Bools, Floats, Ints, group_max, norms
from ...base.progress import advance
from ...model.rooting import Rooting
from ...verifier.judge import StepJudge

_MOST_ROUNDS = 4
_WORTHWHILE = 0.9  # a round must leave at most this share of the joints


class Skeleton:
    """A tree's *joints*, between which its other vertices lie evenly spaced on straight edges."""

    def __init__(self, rooting: Rooting, is_joint: Bools) -> None:
        self.is_joint = is_joint
        self.joints = np.flatnonzero(is_joint)
        joint = is_joint.tolist()
        above, below = list(range(len(rooting))), list(range(len(rooting)))
        for vertex in rooting.order[1:]:
            parent = rooting.parents[vertex]
            above[vertex] = parent if joint[parent] else above[parent]
        for vertex in reversed(rooting.order):
            if not joint[vertex]:
                below[vertex] = below[rooting.children[vertex][0]]
        number = np.cumsum(is_joint) - 1
        self.edge_of: Ints = number[below]  # each vertex's edge goes by the joint at its lower end
        self._above: Ints = number[above]
        depth = rooting.depth
        self._share = ((depth - depth[above]) / (depth[below] - depth[above]).clip(1))[:, None]
        lower = np.flatnonzero(self.joints != rooting.root)
        edges = np.column_stack([self._above[self.joints[lower]], lower])
        self.rooting = Rooting(len(self.joints), edges, int(number[rooting.root]))

    def all_positions(self, joints: Floats) -> Floats:
        """The positions of all vertices, given those of the joints."""
        return (1 - self._share) * joints[self._above] + self._share * joints[self.edge_of]


def straighten(
    rooting: Rooting, drawings: list[Floats], margin: float
) -> tuple[Skeleton, list[list[Floats]]]:
    """Find one skeleton for both drawings, and for each the keyframes that lead to it."""
    judge = StepJudge(rooting.edges)
    skeleton = Skeleton(rooting, np.ones(len(rooting), dtype=bool))
    keyframes = [[drawing] for drawing in drawings]
    for number in range(_MOST_ROUNDS):
        advance("Straightening", number / _MOST_ROUNDS)
        latest = [frames[-1] for frames in keyframes]
        simpler = _simplified(rooting, skeleton, latest, judge, margin)
        if len(simpler.joints) > _WORTHWHILE * len(skeleton.joints):
            break
        skeleton = simpler
        for frames in keyframes:
            frames.append(skeleton.all_positions(frames[-1][skeleton.joints]))
    return skeleton, keyframes


def _simplified(
    rooting: Rooting, old: Skeleton, drawings: list[Floats], judge: StepJudge, margin: float
) -> Skeleton:
    """Drop every joint but the forks and tips. While an edge is in trouble on its way to straight,
    give it back the joint that is farthest off it. With all of them back, nothing moves.
    """
    is_joint = np.array([len(children) != 1 for children in rooting.children])
    is_joint[rooting.root] = True
    while True:
        skeleton = Skeleton(rooting, is_joint.copy())
        restored = np.zeros(len(rooting), dtype=bool)
        for drawing in drawings:
            straight = skeleton.all_positions(drawing[skeleton.joints])
            offenders = judge.offenders(drawing, straight, margin)
            troubled = skeleton.edge_of[rooting.lower_end[offenders]]
            spare = np.flatnonzero(old.is_joint & ~is_joint & np.isin(skeleton.edge_of, troubled))
            offsets = norms(drawing - straight)[spare]
            farthest = group_max(skeleton.edge_of[spare], offsets, len(skeleton.joints))
            restored[spare[offsets == farthest[skeleton.edge_of[spare]]]] = True
        if not restored.any():
            return skeleton
        is_joint |= restored
