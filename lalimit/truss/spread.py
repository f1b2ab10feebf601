"""Forces that reach a node over a width: an even load, or a tie in smeared steel.

A truss takes such a force at a point. In the wall it must be met over its whole width: by a force that is
as wide, or by struts that fan out to it. All rays of a fan lean the same way, so a strut gathers from twice
its own run, plus the width that it stands on.
"""

import numpy as np

from lalimit.arrays import Floats, Ints, norm, unit
from lalimit.truss.layout import OWN, Layout
from lalimit.truss.limits import SLACK, Check, Limits
from lalimit.truss.room import left_of
from lalimit.truss.struts import Room

# A strut makes up for its neighbours' narrow fans up to this multiple of the force's own width.
WIDEST_FAN = 2.0


def limit_spreads(layout: Layout, rooms: dict[int, Room], limits: Limits) -> None:
    """At each node, force times width in the direction of a spread force is at most that against it."""
    frame = layout.frame
    breadths = [_breadths(layout, node) for node in range(len(frame.nodes))]
    for node, name in enumerate(frame.nodes):
        members, ways = frame.at(node)
        spread = [(w, layout.bands[k].width) for k, w in zip(members, ways, strict=True) if k in layout.bands]
        for contact in layout.contacts_at(node):
            if contact.spread and contact.seat is not None:
                way = unit(contact.vectors.sum(axis=0))
                spread.append((way, contact.seat.centred * float(norm(np.cross(way, contact.seat.along)))))
        for way, width in spread:
            if width > 2 * frame.tolerance:
                columns, weights = _spread_forces(layout, node, way)
                struts, pushes, fans = _fans(layout, rooms, breadths, node, way)
                weights = np.append(weights, -pushes * np.minimum(fans, WIDEST_FAN * width))
                eased = np.where(weights > 0, 1 - SLACK, 1) * weights / width
                limits.sum(Check("spread", name), np.append(columns, OWN + struts), eased, 0.0)


def _breadths(layout: Layout, node: int) -> Floats:
    """The lines (k, 3) that a strut can stand on at a node: across its smeared ties, and along its seats."""
    found = [np.zeros(3), *(c.seat.centred * c.seat.along for c in layout.contacts_at(node) if c.seat)]
    for member, way in zip(*layout.frame.at(node), strict=True):
        if band := layout.bands.get(member):
            found.append(band.width * np.cross(layout.concrete.planes[band.plane].normal, way))
    return np.array(found)


def _spread_forces(layout: Layout, node: int, way: Floats) -> tuple[list[int], list[float]]:
    """For ties, loads and reactions: their force on a node along `way`, times the width that it has."""
    columns, weights = [], []
    for member, away in zip(*layout.frame.at(node), strict=True):
        if member in layout.bands:
            part = float(away @ way)
            columns.append(OWN + member)
            weights.append(part * abs(part) * layout.bands[member].width)
    for contact in layout.contacts_at(node):
        if contact.seat is not None:
            seen = contact.seat.centred * np.sqrt(max(0.0, 1 - float(way @ contact.seat.along) ** 2))
            parts = contact.vectors @ way
            # A load on a platen bears where it likes, so it may help and never harms.
            harmless = not contact.spread and contact.columns[0] < OWN
            columns += list(contact.columns)
            weights += list(seen * (np.minimum(parts, 0) if harmless else parts))
    return columns, weights


def _fans(
    layout: Layout, rooms: dict[int, Room], breadths: list[Floats], node: int, way: Floats
) -> tuple[Ints, Floats, Floats]:
    """The struts that push a node against `way`, the share of their force that does, and their fans."""
    frame, concrete = layout.frame, layout.concrete
    members, ways = frame.at(node)
    planes = np.array([rooms[k].plane if k in rooms and rooms[k].width > 0 else -1 for k in members])
    against = (planes >= 0) & (ways @ way * frame.lengths[members] > 2 * frame.tolerance)
    members, planes, pushes = members[against], planes[against], ways[against] @ way
    others, fans = frame.ends[members].sum(axis=1) - node, np.zeros(len(members))
    for index in np.unique(planes):
        own, plane = planes == index, concrete.planes[index]
        centre, apexes = plane.flatten(frame.points[node]), plane.flatten(frame.points[others[own]])
        across = left_of(unit(concrete.flat(index, way)))
        bases = [np.abs(breadths[other] @ (across @ plane.axes)).max() for other in others[own]]
        leaning = 2 * np.abs((apexes - centre) @ across) + bases
        fans[own] = np.minimum(leaning, concrete.sheets[index][0].fans(centre, across, apexes))
    return members, pushes, fans
