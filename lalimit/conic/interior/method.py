"""One run of the interior-point method: its start, cold or warm, and its answer."""

from dataclasses import dataclass

import numpy as np

from lalimit.arrays import Floats
from lalimit.conic.interior import iterate as loop
from lalimit.conic.interior import links as link
from lalimit.conic.interior.packing import (
    Pattern,
    empty_factor,
    empty_points,
    find_pattern,
    pack_chunks,
    pack_sets,
)
from lalimit.conic.program import Program
from lalimit.conic.solution import Outcome, Request, Solution

MOST_ITERATIONS = 120
# An objective below this counts as this, when errors are measured against it.
FLOOR = 1e-4
# A run that stalls with a greater error has failed.
USABLE = 3e-2
# The gap at a cold start, and at a warm one as a share of the objective.
COLD_GAP, WARM_GAP = 1.0, 0.1
# The share of a point's way from the centre of its set that a warm start keeps.
KEPT = 0.95
# How much tighter than the gap the equality is held, where it has to hold.
BALANCE = 30.0
# Nominal seconds: for each chunk of points, entry of the factor and flop; and between looks at the clock.
PER_CHUNK, PER_ENTRY, PER_FLOP, PER_LOOK = 2.5e-6, 5e-9, 5e-11, 0.1


@dataclass(frozen=True, eq=False)
class Memory:
    patterns: tuple[Pattern, ...]
    """The last ones, newest first."""
    duals: tuple[Floats, ...]
    link_duals: Floats


def run(program: Program, request: Request) -> Solution:
    start = request.start
    memory = start.memory if start is not None and isinstance(start.memory, Memory) else None
    known = memory.patterns if memory else ()
    pattern = next((each for each in known if each.fits(program)), None) or find_pattern(program)
    ordering, blocks, count = pattern.ordering, program.blocks, len(program.right_side)
    sets, chunks = pack_sets(blocks), pack_chunks(pattern, blocks)
    points, factor = empty_points(sets, chunks), empty_factor(ordering)
    numbers = np.zeros((link.NUMBERS, len(program.links.gain)))
    links = link.Links(
        numbers, pattern.link_own, pattern.link_entries, program.links.matrix.data.astype(float)
    )
    vectors = np.zeros((loop.VECTORS, len(ordering.place) + chunks.rows.shape[2]))
    state = loop.Run(np.zeros(loop.NUMBERS), vectors, points.s.copy(), points.z.copy(), numbers.copy())
    vectors[loop.RIGHT_SIDE, ordering.place[:count]] = program.right_side
    degree = sum(len(b) * (b.set.linear + len(b.set.cones)) for b in blocks) + 2 * numbers.shape[1]

    kept, target = 0.0, COLD_GAP / degree
    if start is not None and memory is not None and start.usable:
        kept, target = KEPT, WARM_GAP * max(abs(start.objective), FLOOR) / degree
        alike = _alike(program, start)
        end = pattern.starts[alike]
        points.s[:end] = pattern.pack(start.points[:alike], points.s.shape[1])[:end]
        points.z[:end] = pattern.pack(memory.duals[:alike], points.z.shape[1])[:end]
        shared = min(count, len(start.multipliers))
        vectors[loop.MULTIPLIERS, ordering.place[:shared]] = kept * start.multipliers[:shared]
    _start_links(program, numbers, target, start if kept else None, memory)
    asked = {loop.GAP: request.gap, loop.BALANCE: BALANCE if request.feasible else 1.0, loop.FLOOR: FLOOR}
    asked |= {loop.DEGREE: degree, loop.KEPT: kept, loop.TARGET: target, loop.ERROR: np.inf}
    state.numbers[list(asked)] = list(asked.values())

    each = PER_CHUNK * len(chunks.block) + PER_ENTRY * len(factor.values) + PER_FLOP * ordering.flops
    ended = stopped = False
    while not ended and state.numbers[loop.ITERATIONS] < MOST_ITERATIONS and not (stopped := request.stop()):
        batch = int(min(1 + PER_LOOK / each, MOST_ITERATIONS - state.numbers[loop.ITERATIONS]))
        ended = loop.iterate(sets, chunks, points, links, ordering.fronts, factor, state, batch)

    error = state.numbers[loop.ERROR]
    outcome: Outcome = "optimal" if error <= request.gap else "inexact" if error < USABLE else "failed"
    found = tuple(pattern.unpack(state.best_s, i, len(b), b.set.size) for i, b in enumerate(blocks))
    duals = tuple(pattern.unpack(state.best_z, i, len(b), len(b.set.offset)) for i, b in enumerate(blocks))
    values = state.best_links[link.VALUE]
    patterns = (pattern, *(other for other in known if other is not pattern))[:2]
    return Solution(
        "stopped" if stopped else outcome,
        found,
        values,
        vectors[loop.BEST, ordering.place[:count]],
        program.objective(found, values),
        each * (state.numbers[loop.ITERATIONS] + (2 if pattern in known else 6)) + 1e-3,
        Memory(patterns, duals, state.best_links[link.DUAL : link.DUAL + 2]),
    )


def _alike(program: Program, start: Solution) -> int:
    """How many leading blocks have the shape of the start's."""
    for index, (block, points) in enumerate(zip(program.blocks, start.points, strict=False)):
        if points.shape != (len(block), block.set.size):
            return index
    return min(len(program.blocks), len(start.points))


def _start_links(
    program: Program, numbers: Floats, target: float, start: Solution | None, memory: Memory | None
) -> None:
    lower, upper, gain = program.links.lower, program.links.upper, program.links.gain
    # A link starts near zero, and one with a price starts where its limit's dual pays that price.
    room = np.minimum(np.minimum((upper - lower) / 2, 0.1), target / np.maximum(-gain, 1e-300))
    values, duals = np.clip(0.0, lower + room, upper - room), np.zeros((2, len(gain)))
    if start is not None and memory is not None:
        # Links without a gain are steps, and the last ones say little about the next.
        shared = np.flatnonzero(gain[: len(start.links)])
        inside = np.clip(KEPT * start.links[shared], lower[shared], upper[shared])
        room = np.minimum(room[shared], target / np.abs(gain[shared]))
        values[shared] = np.clip(inside, lower[shared] + room, upper[shared] - room)
    numbers[[link.VALUE, link.GAIN, link.LIMIT, link.LIMIT + 1]] = values, gain, lower, upper
    numbers[link.DUAL : link.DUAL + 2] = duals + target / np.array([values - lower, upper - values])
