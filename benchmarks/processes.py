"""The time and the peak memory of a whole process. It needs a POSIX system."""

import os
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    errors: str


def measure(command, cutoff, **environment):
    """Run a command outside the checkout, and kill it after `cutoff` seconds."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=output,
            stderr=errors,
            cwd=tempfile.gettempdir(),
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment,
        )
        timer = threading.Timer(cutoff, process.kill)
        timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        output.seek(0)
        errors.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, output.read(), errors.read())
