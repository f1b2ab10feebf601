"""The loop to a gap: which tracks get the time.

Work goes in rounds, to the two tracks that promise most. Rounds are measured in counted work and not by
the clock, so the result does not depend on the machine's load or on the number of threads.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_limits

from lalimit.analysis.best import Best, Proven
from lalimit.analysis.options import Options
from lalimit.analysis.stand import Job
from lalimit.analysis.starts import nth_start
from lalimit.analysis.track import Track

LANES = 2
# A round takes at least this much work in nominal seconds, and this share of all before it.
LEAST_ROUND, ROUND_SHARE = 0.04, 0.08
# The share of the gap that a stalled track is still hoped to close in a stage, and a new one in all.
HOPE, NEW_HOPE = 0.05, 0.3


def search(job: Job, best: Best, options: Options, effort: float, done: Callable[[], bool]) -> None:
    """Improve `best` until `done`, the job is stopped, or the effort (nominal seconds) is spent."""
    first = nth_start(job.structure, options.mesher, 0)
    tracks, spent = [Track(job, first, lower) for lower in (False, True)], 0.0
    chosen, quota = list(tracks), 0.0
    threads = min(LANES, int(options.threads or os.cpu_count() or 1))
    with threadpool_limits(1), ThreadPoolExecutor(1, "lalimit") as beside:
        while not job.stop() and spent < effort:
            before = [track.work for track in chosen]
            later = beside.submit(_advance, chosen[1], quota).result if threads > 1 else None
            for proven in _advance(chosen[0], quota):
                best.offer(proven)
            for proven in later() if later else _advance(chosen[1], quota):
                best.offer(proven)
            best.fields_offered = sum(len(track.stages) for track in tracks if track.lower)
            if done():
                return
            spent += max(track.work - work for track, work in zip(chosen, before, strict=True))
            quota = max(LEAST_ROUND, ROUND_SHARE * spent)
            chosen = _choose(job, options, tracks, best)
            for track in chosen:
                track.gap, track.to_beat = best.gap or track.gap, best.lower or 0.0


def _advance(track: Track, quota: float) -> list[Proven]:
    goal, found = track.work + quota, []
    while True:
        proven = track.step()
        if proven is not None:
            found.append(proven)
        if track.work >= goal or track.ended or track.job.stop():
            return found


def _choose(job: Job, options: Options, tracks: list[Track], best: Best) -> list[Track]:
    """The tracks for the next round. A new one is added to `tracks`."""
    lower, upper = best.lower or 0.0, best.upper
    if upper is None:
        upper = max((abs(track.stages[-1].value) for track in tracks if track.stages), default=1.0)
    offers: list[tuple[float, Track | bool]] = []
    for is_lower in (False, True):
        own = [track for track in tracks if track.lower == is_lower]
        bound = lower if is_lower else upper
        promises = [_promise(track, bound, upper - lower) for track in own]
        offers += [(promise, track) for promise, track in zip(promises, own, strict=True) if not track.ended]
        offers.append(
            (
                NEW_HOPE * (upper - lower) * (1.0 if is_lower else 0.3) / sum(t.work for t in own) / len(own),
                is_lower,
            )
        )
    chosen = []
    for _, offer in sorted(offers, key=lambda each: -each[0])[:LANES]:
        if isinstance(offer, bool):
            mesh = nth_start(job.structure, options.mesher, sum(track.lower == offer for track in tracks))
            tracks.append(Track(job, mesh, offer, look_first=False))
        chosen.append(tracks[-1] if isinstance(offer, bool) else offer)
    return chosen


def _promise(track: Track, bound: float, gap: float) -> float:
    """The gain on the best bound that a track's next stage may bring, per work."""
    if len(track.stages) < 3:
        return float("inf") if gap < 0 else (gap + 1e-300) / max(track.work, 1e-3)
    sign = 1.0 if track.lower else -1.0
    values = [sign * stage.value for stage in track.stages]
    now, last, before = max(values), max(values[:-1]), max(values[:-2])
    gain = min(max(now - last, (last - before) / 2) / 2, gap) + HOPE * gap
    behind = max(sign * bound - now, 0.0)
    return gain * gain / (gain + behind + 1e-300) / (track.stages[-1].work - track.stages[-2].work)
