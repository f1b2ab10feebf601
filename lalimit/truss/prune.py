"""From a ground structure to a truss of few members that still carries a wanted factor."""

from dataclasses import replace

import numpy as np

from lalimit.arrays import Bools, Floats, dot, norm
from lalimit.model.structure import Structure
from lalimit.truss.capacity import capacity_of
from lalimit.truss.contacts import SCALED
from lalimit.truss.frame import Frame
from lalimit.truss.layout import OWN, lay_out
from lalimit.truss.strength import State, Strength

# Rounds in which small forces are made dear, so that they vanish (Candès, Wakin and Boyd's reweighting).
REWEIGHTINGS = 6
# The share of the loads below which a force costs no more per unit.
SMALL = 0.03
# A truss may give up this share of what it could carry, to have fewer members.
SACRIFICE = 0.015
# The pieces of a tie join up again, so each costs only this share of a strut.
TIE_PRICE = 0.4
# How closely the limits are kept, in a ground structure and in a truss. The last check is exact.
ROUGH, FINE = 0.05, 0.003
IDLE = 1e-7


class Pruner:
    """The programs of one frame, with members switched off."""

    def __init__(self, structure: Structure, frame: Frame, lenient: bool, rough: bool) -> None:
        self.frame, self.layout = frame, lay_out(structure, frame)
        self.strength = Strength(self.layout, capacity_of(self.layout, not rough), lenient, exact=True)
        self.strength.close = ROUGH if rough else FINE
        self.parts = self.layout.sizes.T

    def solve(self, off: Bools, prices: Floats | None = None, least: float = 0.0) -> State | None:
        """The greatest factor; or with `prices` on the members' forces, the cheapest way to the `least`."""
        bounds = self.strength.statics.bounds.copy()
        bounds[self.parts @ off.astype(float) > 0, 1] = 0
        bounds[SCALED, 0] = least
        cost = -np.eye(1, len(bounds), SCALED)[0] if prices is None else self.parts @ prices
        return self.strength.best(cost, bounds)

    def sizes(self, state: State) -> Floats:
        """The members' forces over the loads at the state's factor."""
        loads = self.layout.scale * state.factor + self.layout.structure.total_load(False)
        return np.asarray(self.layout.sizes @ state.unknowns / loads)

    def twins(self, state: State) -> Bools:
        """Of a strut and a tie between the same nodes that both carry force, the lighter."""
        sizes, lighter = self.sizes(state), np.zeros(len(self.frame.ends), bool)
        seen = set()
        for member in np.argsort(-sizes)[: (sizes > IDLE).sum()]:
            lighter[member] = tuple(self.frame.ends[member]) in seen
            seen.add(tuple(self.frame.ends[member]))
        return lighter

    def thinned(self, wanted: float, spare: bool) -> Frame | None:
        """The members that carry the wanted factor, or the most there is, by few and strong paths.

        With `spare`, those of the paths that were tried on the way stay as well.
        """
        off = np.zeros(len(self.frame.ends), bool)
        kinds = np.where(self.frame.is_tie, TIE_PRICE, 1.0)
        while (state := self.solve(off)) and state.factor > 0:
            least, prices = min(wanted, (1 - SACRIFICE) * state.factor), self.frame.lengths
            tried = np.abs(state.unknowns)
            for _ in range(REWEIGHTINGS // (1 + spare)):
                state = self.solve(off, prices / prices.max(), least) or state
                prices, tried = kinds / (self.sizes(state) + SMALL), tried + np.abs(state.unknowns)
            if spare or not self.twins(state).any():
                return self.kept(replace(state, unknowns=tried) if spare else state, straighten=not spare)
            off |= self.twins(state)
        return None

    def stripped(self, wanted: float) -> Frame | None:
        """Members are taken out one by one, the lightest first, while the rest carry enough."""
        off = np.zeros(len(self.frame.ends), bool)
        state = self.solve(off)
        if state is None or state.factor <= 0:
            return None
        least = min(wanted, (1 - SACRIFICE) * state.factor)
        for member in np.argsort(self.sizes(state)):
            trial = off | (np.arange(len(off)) == member)
            found = state if self.sizes(state)[member] <= IDLE else self.solve(trial)
            if found is not None and found.factor >= least:
                off, state = trial, found
        return self.kept(state)

    def kept(self, state: State, straighten: bool = True) -> Frame:
        frame, widths = self.frame, np.full(len(self.frame.ends), np.nan)
        for member, band in self.layout.bands.items():
            if state.unknowns[OWN + member] > IDLE * self.layout.scale:
                widths[member] = band.width
        bearing = {
            contact.node
            for contact in self.layout.reactions.contacts
            if norm(contact.force(state.unknowns)) > IDLE * self.layout.scale
        }
        frame = replace(
            frame,
            widths=widths,
            supports={node: held for node, held in frame.supports.items() if node in bearing},
            platens={node: platen for node, platen in frame.platens.items() if node in bearing},
        )
        frame = _with_members(frame, self.sizes(state) > IDLE)
        return _straightened(frame) if straighten else frame


def _with_members(frame: Frame, keep: Bools) -> Frame:
    """Without the other members, and without the nodes that are left bare."""
    nodes = np.union1d(frame.ends[keep], np.flatnonzero(frame.loads.any(axis=1)))
    new = {int(node): index for index, node in enumerate(nodes)}
    return replace(
        frame,
        nodes=tuple(frame.nodes[node] for node in nodes),
        points=frame.points[nodes],
        loads=frame.loads[nodes],
        ends=np.searchsorted(nodes, frame.ends[keep]),
        is_tie=frame.is_tie[keep],
        widths=frame.widths[keep],
        forces=frame.forces[keep],
        supports={new[node]: held for node, held in frame.supports.items() if node in new},
        platens={new[node]: platen for node, platen in frame.platens.items() if node in new},
    )


def _straightened(frame: Frame) -> Frame:
    """Two members that continue each other through an idle node become one."""
    for node in range(len(frame.nodes)):
        members, ways = frame.at(node)
        if node in frame.supports or node in frame.platens or frame.loads[node].any():
            continue
        pairs = np.argwhere(np.triu(dot(ways[:, None], ways) < 1e-9 - 1))
        alike = [
            frame.is_tie[a] == frame.is_tie[b] and np.allclose(*frame.widths[[a, b]], equal_nan=True)
            for a, b in members[pairs]
        ]
        # Two lines that only cross here need no node either.
        if len(members) in (2, 4) and 2 * len(pairs) == len(members) and all(alike):
            ends, keep = frame.ends.copy(), np.ones(len(frame.ends), bool)
            for first, second in members[pairs]:
                ends[first], keep[second] = np.setdiff1d(ends[[first, second]], node), False
            if len(np.unique(ends[keep], axis=0)) == keep.sum():
                return _straightened(_with_members(replace(frame, ends=ends), keep))
    return frame
