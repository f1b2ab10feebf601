"""Bends with a radius.

An arc stands in the mesh as its chord. A force N round a radius R presses on the chord with N / R per
length, evenly: that is the arc's own pressure, passed on through the sliver between arc and chord.
"""

import math
from dataclasses import dataclass

import numpy as np

from lalimit.arrays import Floats, dot, norm, unit
from lalimit.model import segments as seg
from lalimit.model.errors import bad
from lalimit.model.locate import Locator

# The most that one chord turns (radians). The nodes at its ends cannot move, so there should be few.
WIDEST_CHORD = math.pi / 2 + 1e-9
# A tendon without a radius bends over this share of the shorter leg on each side of a corner.
EASED_SHARE = 0.25
# An arc is tested against the concrete as so many chords.
ARC_SAMPLES = 8


@dataclass(frozen=True, eq=False)
class Path:
    segments: Floats
    curvature: Floats
    """(n, 3): towards the centre of a bend, one over its radius long. Zero on straight segments."""


def straight(legs: Floats) -> Path:
    return Path(legs, np.zeros((len(legs), 3)))


def end_directions(segments: Floats, curvature: Floats) -> Floats:
    """The direction (n, 2, 3) of the bar at the start and the end of each segment: on a bend, the arc's."""
    steps = segments[:, 1] - segments[:, 0]
    sideways = curvature * norm(steps)[:, None] / 2
    along = unit(steps) * np.sqrt(1 - dot(sideways, sideways))[:, None]
    return np.stack([along - sideways, along + sideways], axis=1)


def bent(locator: Locator, key: str, legs: Floats, given: float | str | None) -> Path:
    """A polyline with every corner bent to the given radius, or without one over a part of its legs."""
    lengths, ways = norm(legs[:, 1] - legs[:, 0]), unit(legs[:, 1] - legs[:, 0])
    following = np.roll(ways, -1, axis=0)
    turns = 2 * np.arctan2(norm(following - ways), norm(following + ways))
    turns[turns <= seg.PARALLEL] = 0
    if norm(legs[-1, 1] - legs[0, 0]) > locator.shortest:
        turns[-1] = 0
    if given is None:
        reach = EASED_SHARE * np.minimum(lengths, np.roll(lengths, -1)) * (turns > 0)
    else:
        reach = locator.numbers.positive(f"{key}.radius", given, "length") * np.tan(turns / 2)
    left = lengths - reach - np.roll(reach, 1)
    for index in np.flatnonzero((left < -locator.shortest) | (turns > math.pi - seg.PARALLEL))[:1]:
        ends = " to ".join(map(locator.concrete.place, legs[index]))
        raise bad(
            f"{key}.radius",
            given,
            f"the leg from {ends} is too short for its bends. Make the radius smaller.",
        )
    parts = []
    for index, (leg, way, turn) in enumerate(zip(legs, ways, turns, strict=True)):
        start = leg[1] - reach[index] * way
        if left[index] > locator.shortest:
            parts.append(straight(np.array([[leg[0] + reach[index - 1] * way, start]])))
        if turn:
            inward = unit(following[index] - dot(following[index], way) * way)
            arc = _Arc(start, way, inward, reach[index] / math.tan(turn / 2), turn)
            if reach[index] <= locator.shortest or locator.way_out(arc.chords(ARC_SAMPLES).segments):
                remedy = "does not lie in the concrete of one plane. Change the radius, or move the corner."
                raise bad(f"{key}.radius", given, f"the bend at {locator.concrete.place(leg[1])} {remedy}")
            parts.append(arc.chords(math.ceil(turn / WIDEST_CHORD)))
    return Path(np.concatenate([p.segments for p in parts]), np.concatenate([p.curvature for p in parts]))


@dataclass(frozen=True, eq=False)
class _Arc:
    start: Floats
    way: Floats
    inward: Floats
    radius: float
    turn: float

    def chords(self, count: int) -> Path:
        angles = np.linspace(0, self.turn, count + 1)[:, None]
        offsets = np.sin(angles) * self.way + 2 * np.sin(angles / 2) ** 2 * self.inward
        middles = (angles[1:] + angles[:-1]) / 2
        towards_centre = np.cos(middles) * self.inward - np.sin(middles) * self.way
        return Path(seg.chain(self.start + self.radius * offsets), towards_centre / self.radius)
