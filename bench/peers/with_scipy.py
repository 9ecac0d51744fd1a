"""W1 and the point generators, as a practised NumPy user would write them."""

from harness import FIXINGS, MATURITY, RATE, SPOT, STRIKE, VOLATILITY
from harness import fastest, report, skip, timed, tune_blas

BLAS_KERNEL = tune_blas()
try:
    import numpy as np
    import scipy
    from scipy.special import ndtr, ndtri, stdtrit
    from scipy.stats import qmc
except ImportError as error:
    skip(error)

BLOCKS = (64, 128, 256, 512, 1024, 4096)
REPLICATES = 16
TOLERANCE = 1e-4


def normals(sampler, count):
    points = sampler.random(count)
    # SciPy's points lie on a grid of 2^-30 that includes 0, so move them to the cells' centres.
    points += 2.0**-31
    return ndtri(points, out=points)


class Asian:
    """W1 by principal components (Acworth, Broadie and Glasserman, 1998)."""

    def __init__(self):
        times = MATURITY * np.arange(1, FIXINGS + 1) / FIXINGS
        covariance = VOLATILITY**2 * np.minimum.outer(times, times)
        variances, vectors = np.linalg.eigh(covariance)
        self.factor = np.ascontiguousarray((vectors * np.sqrt(variances)).T[::-1])
        self.log_median = np.log(SPOT) + (RATE - VOLATILITY**2 / 2) * times
        # With the drift in the weights, the average is one product and needs no pass of its own.
        self.weights = np.exp(self.log_median) / FIXINGS
        self.mean_factor = self.factor.mean(axis=1)
        self.discount = np.exp(-RATE * MATURITY)

    def geometric_price(self):
        """Kemna and Vorst (1990), for discrete fixings."""
        mean, deviation = self.log_median.mean(), np.linalg.norm(self.mean_factor)
        d2 = (mean - np.log(STRIKE)) / deviation
        forward = np.exp(mean + deviation**2 / 2)
        return self.discount * (forward * ndtr(d2 + deviation) - STRIKE * ndtr(d2))

    def payoff_sum(self, sampler, count, control=False):
        draws = normals(sampler, count)
        paths = draws @ self.factor
        total = np.maximum(np.exp(paths, out=paths) @ self.weights - STRIKE, 0).sum()
        if control:
            geometric = np.exp(draws @ self.mean_factor + self.log_median.mean())
            total -= np.maximum(geometric - STRIKE, 0).sum()
        return self.discount * total


def best_block(step, points, sequence=qmc.Sobol, blocks=BLOCKS):
    """Times `step(sampler, block)` over `points` points, with the sampler's set-up left out.

    Returns (ns per coordinate, block, the sum of what the steps returned).
    """

    def run(block):
        sampler = sequence(FIXINGS, scramble=True, seed=1)
        seconds, total = timed(lambda: sum(step(sampler, block) for _ in range(points // block)))
        return seconds * 1e9 / (points * FIXINGS), block, total

    trial = fastest(map(run, blocks))
    return fastest([trial, run(trial[1]), run(trial[1])])


def path_step():
    points = 2**15
    nanoseconds, block, total = best_block(Asian().payoff_sum, points)
    return {"nsPerPathStep": nanoseconds, "block": block, "value": total / points}


def price_to_tolerance(block, seed):
    asian = Asian()
    generator = np.random.default_rng(seed)
    samplers = [qmc.Sobol(FIXINGS, scramble=True, seed=generator) for _ in range(REPLICATES)]
    sums = np.zeros(REPLICATES)
    points, half_width = 0, np.inf
    while half_width > TOLERANCE:
        more = max(points, 1024)
        size = min(block, more)
        for index, sampler in enumerate(samplers):
            sums[index] += sum(asian.payoff_sum(sampler, size, True) for _ in range(more // size))
        points += more
        means = sums / points
        half_width = stdtrit(REPLICATES - 1, 0.975) * means.std(ddof=1) / np.sqrt(REPLICATES)
    value = asian.geometric_price() + means.mean()
    return {"value": value, "halfWidth": half_width, "samples": points * REPLICATES}


def tolerance():
    """Where the doubling stops depends on the seed, so this is the median of three."""
    _, block, _ = best_block(Asian().payoff_sum, 2**13)
    runs = [timed(lambda: price_to_tolerance(block, seed)) for seed in (1, 2, 3)]
    seconds, figures = sorted(runs, key=lambda run: run[0])[1]
    return {"seconds": seconds, "block": block, **figures}


def per_coordinate(draw, points, **options):
    nanoseconds, block, _ = best_block(lambda *step: len(draw(*step)), points, **options)
    return {"nsPerCoordinate": nanoseconds, "block": block}


report(
    {
        "path-step": path_step,
        "tolerance": tolerance,
        "sobol": lambda: per_coordinate(qmc.Sobol.random, 2**16),
        "sobol-normals": lambda: per_coordinate(normals, 2**15),
        # Halton shuffles its permutations anew at every call, so only large blocks are fair to it.
        "halton": lambda: per_coordinate(
            qmc.Halton.random, 2**14, sequence=qmc.Halton, blocks=(2**12, 2**14)
        ),
    },
    version=scipy.__version__,
    blasKernel=BLAS_KERNEL,
)
