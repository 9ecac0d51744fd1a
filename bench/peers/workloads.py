"""W1 to W5 as a practised NumPy user would write them, each by its best stock recipe.

All use principal components (Acworth, Broadie and Glasserman, 1998). A workload maps a block of
normals to the sum of its payoffs. With `reduced` it applies its variance reduction too, and that
sum's mean falls short of the price by `offset`.
"""

import numpy as np
from scipy.special import ndtr

from harness import FIXINGS, MATURITY, RATE, SPOT, STRIKE, VOLATILITY


def principal_factor(covariance):
    """Rows are components, the largest first. Returns (factor, variances)."""
    variances, vectors = np.linalg.eigh(covariance)
    return np.ascontiguousarray((vectors * np.sqrt(variances)).T[::-1]), variances[::-1]


def equal_correlation(volatilities, correlation):
    mixed = correlation + (1 - correlation) * np.eye(len(volatilities))
    return np.outer(volatilities, volatilities) * mixed


def ornstein_uhlenbeck(times, reversion, volatility):
    gaps, sums = np.abs(np.subtract.outer(times, times)), np.add.outer(times, times)
    return volatility**2 * (np.exp(-reversion * gaps) - np.exp(-reversion * sums)) / (2 * reversion)


class Asian:
    """A call on an average over assets and times; the geometric control of Kemna and Vorst (1990)."""

    def __init__(self, volatilities, correlation, rate, fixings):
        times = MATURITY * np.arange(1, fixings + 1) / fixings
        self.time, over_time = principal_factor(np.minimum.outer(times, times))
        self.assets, over_assets = principal_factor(equal_correlation(volatilities, correlation))
        if len(volatilities) == 1:
            self.time *= self.assets[0, 0]
        self.dimension = fixings * len(volatilities)
        # The Kronecker product's components take the sequence's dimensions by falling variance.
        self.rank = np.argsort(np.argsort(-np.outer(over_assets, over_time).ravel()))
        self.log_median = (np.log(SPOT) + np.outer(rate - volatilities**2 / 2, times)).ravel()
        # With the drift in the weights, the average is one product and needs no pass of its own.
        self.weights = np.exp(self.log_median) / self.dimension
        mixed = self.assets.mean(axis=1) if len(volatilities) > 1 else 1
        self.mean_factor = np.empty(self.dimension)
        self.mean_factor[self.rank] = np.outer(mixed, self.time.mean(axis=1)).ravel()
        self.discount = np.exp(-rate * MATURITY)
        mean, deviation = self.log_median.mean(), np.linalg.norm(self.mean_factor)
        d2 = (mean - np.log(STRIKE)) / deviation
        forward = np.exp(mean + deviation**2 / 2)
        self.offset = self.discount * (forward * ndtr(d2 + deviation) - STRIKE * ndtr(d2))

    def paths(self, draws):
        assets, count = len(self.assets), len(draws)
        if assets == 1:
            return draws @ self.time
        factors = draws[:, self.rank].reshape(count * assets, -1) @ self.time
        return (self.assets.T @ factors.reshape(count, assets, -1)).reshape(count, -1)

    def total(self, draws, reduced):
        paths = self.paths(draws)
        total = np.maximum(np.exp(paths, out=paths) @ self.weights - STRIKE, 0).sum()
        if reduced:
            geometric = np.exp(draws @ self.mean_factor + self.log_median.mean())
            total -= np.maximum(geometric - STRIKE, 0).sum()
        return self.discount * total


class Antithetic:
    offset = 0

    def total(self, draws, reduced):
        paths = draws @ self.factor
        return (self.value(paths) + self.value(-paths)) / 2 if reduced else self.value(paths)


class Mortgages(Antithetic):
    """W3: four tranches, their interest and their principal; the total is the pass-through's."""

    dimension = 357
    SEASONS = (0.94, 0.76, 0.74, 0.95, 0.98, 0.92, 0.98, 1.1, 1.18, 1.22, 1.23, 0.98)
    JUNIOR = np.array([205.5, 169.5, 73, 0])[:, None]

    def __init__(self):
        rate, a, volatility = 0.065, 0.1, 0.01
        months = np.arange(self.dimension + 1)
        times = months / 12
        self.factor, _ = principal_factor(ornstein_uhlenbeck(times[1:], a, volatility))

        def duration(t):
            return -np.expm1(-a * t) / a

        def half_variance(t):
            return volatility**2 * ((t - duration(t)) / a - duration(t) ** 2 / 2) / (2 * a)

        self.drift = (rate * times + half_variance(times))[1:, None]
        convexity = half_variance(times + 10) - half_variance(times) - half_variance(10)
        self.long_rate, self.long_slope = (rate + convexity / 10)[:-1, None], duration(10) / 10
        self.timing = (np.minimum(1, (months + 1) / 30) * np.resize(self.SEASONS, 358))[:-1, None]
        growth = np.log1p(0.08125 / 12)
        self.scheduled = 400 * np.expm1((months - 357) * growth) / np.expm1(-357 * growth)

    def value(self, paths):
        ends = np.ascontiguousarray(paths.T)
        starts = np.vstack([np.zeros(len(paths)), ends[:-1]])
        discounts = np.exp(-self.drift - np.cumsum(starts + ends, axis=0) / 24)
        spread = 0.08125 - self.long_rate - self.long_slope * starts
        incentive = self.timing * (0.28 + 0.14 * np.arctan(430 * spread - 8.571))
        surviving, balance = np.ones(len(paths)), np.full(len(paths), 400.0)
        senior, interest, principal = balance - self.JUNIOR, 0, 0
        for month in range(self.dimension):
            surviving *= (1 - incentive[month] * (0.3 + 0.7 / 400 * balance)) ** (1 / 12)
            balance = surviving * self.scheduled[month + 1]
            left = np.maximum(balance - self.JUNIOR, 0)
            interest += senior @ discounts[month] * (0.075 / 12)
            principal += (senior - left) @ discounts[month]
            senior = left
        return (interest + principal)[-1]


class Bond(Antithetic):
    """W4. The sum of the rates is linear in the normals, so it is part of the factor."""

    dimension = 359

    def __init__(self):
        times = np.arange(360) / 12
        factor, _ = principal_factor(ornstein_uhlenbeck(times[1:], 0.32, 0.01))
        self.factor = -np.cumsum(factor, axis=1) / 12
        self.weights = np.exp(-np.cumsum(0.07 + 0.05 * np.exp(-0.32 * times)) / 12)
        self.weights[-1] *= 101

    def value(self, paths):
        return (np.exp(paths) @ self.weights[1:] + self.weights[0]).sum()


class GeometricBasket:
    """W5, by simulation, as a basket with no closed form would be."""

    dimension = 100
    offset = 0

    def __init__(self):
        self.factor, _ = principal_factor(equal_correlation(np.full(100, 0.3), 0.5))

    def total(self, draws, reduced):
        average = SPOT * np.exp(0.1 - 0.3**2 / 2 + (draws @ self.factor).mean(axis=1))
        return np.exp(-0.1) * np.maximum(average - 108.08253908151522, 0).sum()


WORKLOADS = {
    "W1": lambda: Asian(np.array([VOLATILITY]), 0, RATE, FIXINGS),
    "W2": lambda: Asian(np.linspace(0.1, 0.5, 10), 0.4, 0.04, 250),
    "W3": Mortgages,
    "W4": Bond,
    "W5": GeometricBasket,
}
