"""Solving the specimens, on several cores and with an optional cache."""

import hashlib
import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import lalimit
from lab.specimens import Specimen
from lalimit.certificate.mechanisms import check_mechanism
from lalimit.model.resolve import resolve

# Progress is shown about this many times.
REPORTS = 20


@dataclass(frozen=True)
class Prediction:
    """The proven bounds in kN, if there are any."""

    status: str
    message: str
    nu: float | None = None
    lower: float | None = None
    upper: float | None = None
    concrete: float | None = None
    """The part of `upper` that the concrete dissipates. On that mechanism it is proportional to `nu`."""
    seconds: float = 0.0

    @property
    def strength(self) -> float | None:
        """The middle of the bracket."""
        return None if self.lower is None or self.upper is None else (self.lower + self.upper) / 2


def predict(specimen: Specimen, nu: str | float, gap: float, time_limit: float) -> Prediction:
    try:
        model = specimen.model(nu)
        structure = resolve(model)
        result = lalimit.solve(model, gap, time_limit=time_limit, threads=1)
    except Exception as error:  # One odd row must not cost the others. It is listed in the report.
        return Prediction("invalid" if isinstance(error, lalimit.ModelError) else "crashed", repr(error))
    used = structure.zones[0].matrix.constants["nu"]
    if not result.bracketed:
        return Prediction(result.status, result.message, used, seconds=result.seconds)
    proof = check_mechanism(structure, result.mechanism)
    taken = proof.dissipation.triangles[..., 0].sum() + proof.dissipation.sides[..., 0].sum()
    factors = (result.lower, result.upper, float(taken / proof.scaled_work))
    return Prediction(
        result.status, result.message, used, *(specimen.load * f for f in factors), result.seconds
    )


Task = tuple[Specimen, str | float, float, float]


def predict_all(tasks: Sequence[Task], workers: int, cache: Path | None) -> list[Prediction]:
    """A cache keeps the predictions that met their gap, by model, `nu` and gap."""
    found = {index: kept for index, task in enumerate(tasks) if cache and (kept := _recall(cache, task))}
    waiting = [index for index in range(len(tasks)) if index not in found]
    for index, prediction in zip(waiting, _run([tasks[index] for index in waiting], workers), strict=True):
        found[index] = prediction
        if cache and prediction.status == "solved":
            cache.mkdir(parents=True, exist_ok=True)
            _place(cache, tasks[index]).write_text(json.dumps(asdict(prediction)))
        if len(found) % (1 + len(tasks) // REPORTS) == 0:
            print(f"{len(found)} of {len(tasks)} solved", file=sys.stderr, flush=True)
    return [found[index] for index in range(len(tasks))]


def _run(tasks: Sequence[Task], workers: int) -> Iterator[Prediction]:
    if workers == 1 or len(tasks) < 2:
        yield from (predict(*task) for task in tasks)
        return
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, env={"OPENBLAS_NUM_THREADS": "1"})
    try:
        yield from pool.map(predict, *zip(*tasks, strict=True))
    finally:
        pool.shutdown(kill_workers=True)


def _place(cache: Path, task: Task) -> Path:
    specimen, nu, gap, _ = task
    used = resolve(specimen.model(nu)).zones[0].matrix.constants["nu"]
    key = json.dumps([lalimit.__version__, specimen.tables, used, gap])
    return cache / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.json"


def _recall(cache: Path, task: Task) -> Prediction | None:
    try:
        return Prediction(**json.loads(_place(cache, task).read_text()))
    except (OSError, ValueError, TypeError):
        return None
