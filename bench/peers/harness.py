"""What the peers share: the workload, the clock, one thread, and the JSON report."""

import json
import os
import sys
import time
from pathlib import Path

# W1: an arithmetic Asian call under Black-Scholes, fixed at maturity * j / 256.
SPOT, STRIKE, RATE, VOLATILITY, MATURITY, FIXINGS = 100.0, 100.0, 0.05, 0.2, 1.0, 256


def tune_blas():
    """One thread on the best OpenBLAS kernel. Must run before NumPy is imported.

    OpenBLAS falls back to a slow generic kernel on a CPU newer than itself, so it is told which.
    """
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    cpuinfo = Path("/proc/cpuinfo")
    words = set(cpuinfo.read_text().split()) if cpuinfo.exists() else set()
    if {"avx512f", "avx512vl", "avx512dq", "avx512bw"} <= words:
        os.environ["OPENBLAS_CORETYPE"] = "SkylakeX"
    elif {"avx2", "fma"} <= words:
        os.environ["OPENBLAS_CORETYPE"] = "Zen" if "AuthenticAMD" in words else "Haswell"
    else:
        os.environ.pop("OPENBLAS_CORETYPE", None)
    return os.environ.get("OPENBLAS_CORETYPE", "detected")


def timed(work):
    """Returns (seconds, result)."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def fastest(runs):
    """The quickest of several (seconds, ...) tuples: noise only ever adds time."""
    return min(runs, key=lambda run: run[0])


def skip(error):
    print(json.dumps({"skipped": f"{sys.executable} cannot import {error.name}"}))
    sys.exit()


def report(tasks, **about):
    """Runs the task named on the command line with the arguments after it, and prints its figures."""
    if len(sys.argv) < 2 or sys.argv[1] not in tasks:
        sys.exit(f"usage: {Path(sys.argv[0]).name} {'|'.join(tasks)}")
    print(json.dumps({**about, **tasks[sys.argv[1]](*sys.argv[2:])}))
