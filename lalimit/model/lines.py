"""Bars, supports, platens and loads in numbers, each checked against the concrete."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from lalimit.arrays import Floats, norm, unit
from lalimit.model import segments as seg
from lalimit.model.errors import bad, choices
from lalimit.model.expressions import Numbers
from lalimit.model.materials import refuse_keys
from lalimit.model.planes import spans_in_concrete, spans_in_plane
from lalimit.model.schema import Bar, Load, Model, Platen, Polylines, Support
from lalimit.model.structure import Bearing, Body, Line, LineLoad, Stringer, Structure


def with_lines(concrete: Structure, model: Model, numbers: Numbers) -> Structure:
    """The structure with the model's bars, supports, platens and loads."""
    reader = _Reader(concrete, numbers)
    bars = tuple(reader.bar(f"bars[{i}]", bar) for i, bar in enumerate(model.bars))
    supports = tuple(reader.support(f"supports[{i}]", support) for i, support in enumerate(model.supports))
    platens: dict[str, Body] = {}
    for i, platen in enumerate(model.platens):
        if platen.name in platens:
            raise bad(f"platens[{i}].name", platen.name, "is taken. Give each platen its own name.")
        platens[platen.name] = reader.platen(f"platens[{i}]", platen)
    loads = []
    for i, load in enumerate(model.loads):
        if load.platen is None:
            loads.append(reader.line_load(f"loads[{i}]", load))
        elif load.platen in platens:
            platens[load.platen] = reader.loaded(f"loads[{i}]", load, platens[load.platen])
        else:
            raise bad(f"loads[{i}].platen", load.platen, f"is no platen. {choices(load.platen, platens)}")
    structure = replace(
        concrete, bars=bars, supports=supports, platens=tuple(platens.values()), loads=tuple(loads)
    )
    _refuse_shared_contact(structure)
    return replace(structure, warnings=structure.warnings + _kinks(structure))


class _Reader:
    def __init__(self, concrete: Structure, numbers: Numbers) -> None:
        self.concrete = concrete
        self.numbers = numbers
        self.dimension = concrete.dimension

    def bar(self, key: str, bar: Bar) -> Stringer:
        numbers = self.numbers
        if bar.tension is not None:
            refuse_keys(key, bar, ("area", "count", "diameter", "fy"), "the bar has a `tension` already")
            tension = numbers.at_least_zero(f"{key}.tension", bar.tension, "force")
        else:
            tension = self._area(key, bar) * numbers.positive(f"{key}.fy", bar.fy, "stress")
        compression = numbers.at_least_zero(f"{key}.compression", bar.compression, "force")
        return Stringer(key, self._inside(key, bar.line), tension, compression)

    def _area(self, key: str, bar: Bar) -> float:
        if bar.area is not None:
            refuse_keys(key, bar, ("count", "diameter"), "the bar has an `area` already")
            return self.numbers.at_least_zero(f"{key}.area", bar.area, "area")
        if bar.diameter is None:
            raise bad(f"{key}.tension", None, "is missing. Give it, or `area` or `diameter` with `fy`.")
        count = self.numbers.at_least_zero(f"{key}.count", 1 if bar.count is None else bar.count, "number")
        return count * math.pi * self.numbers.positive(f"{key}.diameter", bar.diameter, "length") ** 2 / 4

    def support(self, key: str, support: Support) -> Bearing:
        if bool(support.fix) == (support.friction is not None):
            raise bad(f"{key}.fix", support.fix, 'give either `fix`, such as ["x", "y"], or `friction`.')
        self._refuse_space(key, support.fix or ())
        segments = self._touching(key, support.line)
        return Bearing(key, segments, support.fix or (), self._friction(key, support.friction, segments))

    def platen(self, key: str, platen: Platen) -> Body:
        self._refuse_space(key, platen.fix)
        if platen.pivot is None:
            whole = self._segments(key, platen.line)
            pivot = np.average(whole.mean(axis=1), axis=0, weights=norm(whole[:, 1] - whole[:, 0]))
        else:
            given = self.numbers.vector(f"{key}.pivot", platen.pivot, "length", self.dimension)
            pivot = np.array(given) - self.concrete.origin
        segments = self._touching(key, platen.line)
        friction = self._friction(key, platen.friction, segments)
        return Body(key, segments, platen.name, platen.fix, pivot, friction, np.zeros(6), np.zeros(6))

    def line_load(self, key: str, load: Load) -> LineLoad:
        if load.line is None:
            raise bad(f"{key}.line", None, "is missing. A load acts along a `line` or on a `platen`.")
        refuse_keys(key, load, ("moment",), "only a platen takes a moment")
        line = Line(key, self._inside(key, load.line))
        if load.per_length is not None:
            refuse_keys(key, load, ("force",), "the load has a `per_length` already")
            intensity = self.numbers.vector(
                f"{key}.per_length", load.per_length, "per_length", self.dimension
            )
            return LineLoad(key, line.segments, np.array(intensity), load.scaled)
        if load.force is None:
            raise bad(f"{key}.force", None, "is missing. Give the total `force`, or `per_length`.")
        force = self.numbers.vector(f"{key}.force", load.force, "force", self.dimension)
        return LineLoad(key, line.segments, np.array(force) / line.length, load.scaled)

    def loaded(self, key: str, load: Load, body: Body) -> Body:
        refuse_keys(key, load, ("line", "per_length"), "a load on a platen acts at its pivot")
        if load.force is None and load.moment is None:
            raise bad(f"{key}.force", None, "is missing. Give a `force`, a `moment` or both.")
        action = np.zeros(6)
        if load.force is not None:
            action[:3] = self.numbers.vector(f"{key}.force", load.force, "force", self.dimension)
        if isinstance(load.moment, tuple) and self.dimension == 3:
            action[3:] = self.numbers.vector(f"{key}.moment", load.moment, "moment", 3)
        elif isinstance(load.moment, float | str) and self.dimension == 2:
            action[5] = self.numbers.get(f"{key}.moment", load.moment, "moment")
        elif load.moment is not None:
            raise bad(f"{key}.moment", load.moment, "is one number in the plane, and three in space.")
        if load.scaled:
            return replace(body, scaled=body.scaled + action)
        return replace(body, fixed=body.fixed + action)

    def _refuse_space(self, key: str, fix: tuple[str, ...]) -> None:
        if self.dimension == 2 and {"z", "rx", "ry"} & set(fix):
            raise bad(f"{key}.fix", fix, "a model in the plane has no z, rx or ry. Its vertical is y.")

    def _segments(self, key: str, line: Any) -> Floats:
        if line is None:
            raise bad(f"{key}.line", None, "is missing. Give two or more points.")
        if line and line[0] and isinstance(line[0][0], tuple):
            return np.concatenate([self._segments(key, part) for part in line])
        points = np.array([self.numbers.vector(f"{key}.line", p, "length", self.dimension) for p in line])
        segments = seg.chain(points.reshape(-1, 3) - self.concrete.origin)
        segments = segments[norm(segments[:, 1] - segments[:, 0]) > 10 * self.concrete.tolerance]
        if not len(segments):
            remedy = "has no length, and concrete carries no force at a point. Give it a width: two points."
            raise bad(f"{key}.line", line, remedy)
        return np.asarray(segments)

    def _inside(self, key: str, line: Polylines | None) -> Floats:
        """A line that must lie wholly in the concrete."""
        segments = self._segments(key, line)
        for segment in segments:
            spans = spans_in_concrete(self.concrete, segment)
            if spans.tolist() != [[0, 1]]:
                share = spans[0, 1] if len(spans) and spans[0, 0] == 0 else 0.0
                where = self.concrete.place(segment[0] + share * (segment[1] - segment[0]))
                raise bad(f"{key}.line", line, f"leaves the concrete at {where}. Keep it on a panel.")
        return segments

    def _touching(self, key: str, line: Polylines | None) -> Floats:
        """The parts of a line that have concrete."""
        parts = [seg.cut_out(s, spans_in_concrete(self.concrete, s)) for s in self._segments(key, line)]
        if not sum(map(len, parts)):
            raise bad(f"{key}.line", line, "runs along no concrete. Put it on a panel or its edge.")
        return np.concatenate(parts)

    def _friction(self, key: str, friction: float | str | None, segments: Floats) -> float | None:
        if friction is None:
            return None
        if not all(self._on_free_edge(segment) for segment in segments):
            remedy = "needs concrete on one side only, to push against. Put the line on a free edge."
            raise bad(f"{key}.friction", friction, remedy)
        return self.numbers.at_least_zero(f"{key}.friction", friction, "number")

    def _on_free_edge(self, segment: Floats) -> bool:
        concrete = self.concrete
        if any(seg.overlap(segment[None], fold.segments, concrete.tolerance) for fold in concrete.folds):
            return False
        for index, plane in enumerate(concrete.planes):
            for part in seg.cut_out(segment, spans_in_plane(concrete, index, segment)):
                rim = concrete.concrete[index].boundary.buffer(2 * concrete.tolerance)
                if seg.spans_inside(plane.flatten(part), rim, concrete.tolerance).tolist() != [[0, 1]]:
                    return False
        return True


def _refuse_shared_contact(structure: Structure) -> None:
    """Only held supports may share a length of line: of other pairs, it is open which one takes the force."""
    contacts: list[Bearing | Body] = [*structure.supports, *structure.platens]
    for first, second in combinations(contacts, 2):
        both_held = isinstance(second, Bearing) and first.friction is None and second.friction is None
        if not both_held and seg.overlap(first.segments, second.segments, structure.tolerance):
            remedy = f"runs along {first.key}. Shorten one of them; to hold a platen, use its own `fix`."
            raise bad(f"{second.key}.line", None, remedy)


def _kinks(structure: Structure) -> tuple[str, ...]:
    warnings = []
    for bar in structure.bars:
        directions = unit(bar.segments[:, 1] - bar.segments[:, 0])
        turns = norm(directions[1:] - directions[:-1]) > seg.PARALLEL
        if turns.any():
            warnings.append(
                f"{bar.key} has a sharp kink at {structure.place(bar.segments[np.argmax(turns), 1])}. It "
                "carries no force there, since concrete takes no point load. A real bend has a radius."
            )
    return tuple(warnings)
