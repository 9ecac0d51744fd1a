"""Computes the default generating vector, and writes lib/sequences/lattice-table.ts.

Usage: python3 scripts/lattice.py    (needs NumPy and SciPy, and several minutes)

This is the fast component-by-component search for embedded rules (Cools, Kuo and Nuyens, 2006).
In the unanchored Sobolev space with weights g(j) = 1/j, the shift-averaged squared worst-case error
of n points is the mean over k of prod_j (1 + g(j) B2({k z_j / n})) - 1. Each component minimizes
what it adds to that, relative to the least possible, summed over n = 2^6, ..., 2^20.

The points that the rule of 2^m adds to that of 2^(m-1) have odd k, and the odd residues modulo 2^m
are +-5^t. B2 is even, so their share of the error, for every candidate at once, is one circular
correlation of length 2^(m-2).
"""

import base64
from pathlib import Path

import numpy as np
from scipy.fft import irfft, rfft

DIMENSIONS = 4096
FIRST_LEVEL, LAST_LEVEL = 6, 20
LEVELS = range(3, LAST_LEVEL + 1)


def bernoulli(x):
    return x * (x - 1) + 1 / 6


def search():
    candidates = np.array([pow(5, t, 2**LAST_LEVEL) for t in range(2 ** (LAST_LEVEL - 2))])
    kernels = {m: bernoulli(candidates[: 2 ** (m - 2)] % 2**m / 2**m) for m in LEVELS}
    spectra = {m: rfft(kernel) for m, kernel in kernels.items()}
    # Each point's product less one. The four points k/4 are the same for every candidate.
    excess = {m: np.zeros_like(kernel) for m, kernel in kernels.items()}
    quarters, quarters_excess = bernoulli(np.arange(4) / 4), np.zeros(4)
    chosen = []
    for j in range(1, DIMENSIONS + 1):
        total, score = np.array([quarters_excess @ quarters]), np.zeros(1)
        for m in LEVELS:
            total = np.tile(total, 2) + 2 * irfft(spectra[m] * rfft(excess[m]).conj())
            score = np.tile(score, 2)
            if m >= FIRST_LEVEL:
                added = total + 1 / (6 * 2**m)
                score += added / added.min()
        score[chosen] = np.inf
        # Rounding must not decide between candidates that tie, as z and its inverse do at j = 2.
        best = int(np.argmax(score <= score.min() * (1 + 1e-4)))
        chosen.append(best)
        for m in LEVELS:
            excess[m] += (1 + excess[m]) * np.roll(kernels[m], -best) / j
        quarters_excess += (1 + quarters_excess) * quarters / j
    return candidates[chosen]


vector = search()
# Random high bits, so that the rule goes on improving past the last level.
vector[1:] += np.random.RandomState(0).randint(2 ** (32 - LAST_LEVEL), size=DIMENSIONS - 1) << LAST_LEVEL
packed = base64.b64encode(vector.astype(">u4").tobytes()).decode()
Path(__file__).parent.parent.joinpath("lib/sequences/lattice-table.ts").write_text(
    f"""// Written by scripts/lattice.py: 32-bit components, high byte first, in base 64.
export const PACKED_VECTOR: string =
  '{packed}';
"""
)
