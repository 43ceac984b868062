"""The core's `FitSpace` and `FitSurface` in NumPy: the same series, rule and forward differences, in one batch.

With d = H - 1/2, g(T x) = c_H T^(d + 1) x^-d times the sum over k >= 1 of (a T)^(k - 1) I_k(x) / k!, where I_k(x)
is the integral from x to 1 of u^d (u - x)^(d - 1) (1 - u)^k du. Valid for H > 1/2; a is kept from 0.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import beta, betainc, factorial

POISSON, GAMMA = "poisson", "gamma"
STEP = 1e-6
ORDERS = np.arange(128.0)
FACTORIALS = factorial(ORDERS + 1)


@lru_cache(maxsize=8)
def rule(size):
    """Tanh-sinh nodes x and 1 - x, and their weights."""
    step = 6.3 / size
    s = -3.3 + step * (np.arange(size) + 0.5)
    odds = np.exp(np.pi * np.sinh(s))
    y = 1 / (1 + odds)
    return odds * y, y, step * np.pi * np.cosh(s) * odds * y * y


@lru_cache(maxsize=24)
def table(hurst, size, rows):
    """c_H x^-d I_k(x), with a row per k. The recurrence runs forwards, which keeps absolute accuracy."""
    (x, y, _), d, k = rule(size), hurst - 0.5, ORDERS[1:rows, None]
    now, before = (2 * k + 2 * d + 1 - x * (k + d + 1)) / (k + 2 * d + 1), k * y / (k + 2 * d + 1)
    power = y**d  # An incomplete beta function gives I_0 far faster than hyp2f1 does.
    first = x ** (2 * d) * betainc(d, 1 - 2 * d, y) * (beta(d, 1 - 2 * d) / 2) + power / (2 * d)
    found = [first, first - ((d + 1) * x * first + power) / (2 * d + 1)]
    for one, other in zip(now, before, strict=True):
        found.append(one * found[-1] - other * found[-2])
    scale = d * math.sqrt(2 * hurst * math.gamma(1 - d) / (math.gamma(1 + d) * math.gamma(1 - 2 * d)))
    return np.array(found) * (scale * x**-d)


class FitResiduals:
    def __init__(self, family, times, targets, checks, training, tolerance):
        self.family, self.targets, self.checks, self.late = family, targets, checks, checks > training
        self.dates, self.count = np.concatenate([times, checks]), times.size
        self.gaps = np.diff(checks, prepend=0)
        self.size = 32 if tolerance == math.inf else 64
        self.exposure = lru_cache(maxsize=4)(self._exposure)

    def _exposure(self, a, hurst):
        """g at every date and node, and its slope at the checks."""
        growth, power = a * self.dates, self.dates[:, None] ** (hurst - 0.5)
        terms = int(7.5 + growth.max() + 7.7 * math.sqrt(growth.max()))
        known = table(hurst, self.size, 32 if terms < 32 else 64 if terms < 64 else 128)
        series = np.vander(growth, terms, increasing=True) / FACTORIALS[:terms]
        g = (series @ known[1 : terms + 1]) * (power * self.dates[:, None])
        return g, a * g[self.count :] + power[self.count :] * known[0]

    def rows(self, points):
        n, weights = self.count, rule(self.size)[2]
        mu0, a, sigma, _, p1, activity, kappa = points.T[:, :, None]
        a = np.maximum(a, 1e-5)
        g, slope = map(np.array, zip(*(self.exposure(point[1], point[3]) for point in points.tolist()), strict=True))
        if self.family not in (POISSON, GAMMA):
            activity = activity * np.array([[math.gamma(1 - each)] for each in kappa.flat])
        loading = (sigma * (1 - p1) / np.sqrt(activity * (1 - kappa)))[:, :, None]
        z, power = loading * g, kappa[:, :, None]
        fitted, checked = z[:, :n], z[:, n:]
        if self.family == POISSON:
            jump, rest = -np.expm1(-fitted), -np.expm1(-checked)
        elif self.family == GAMMA:
            jump, rest = np.log1p(fitted), checked / (1 + checked)
        else:
            jump, rest = np.expm1(power * np.log1p(fitted)) / power, -np.expm1((power - 1) * np.log1p(checked))
        t, noise, ageing = self.dates[:n], (sigma * p1) ** 2 / 2, np.expm1(a * self.dates) / a
        early, late = ageing[:, :n], ageing[:, n:]
        log = (
            noise * (early * early / 2 - (early - t) / a) / a - mu0 * early + activity * t * ((fitted - jump) @ weights)
        )
        residuals = np.exp(np.minimum(log, 1)) * (1 + np.log(np.maximum(log, 1))) - self.targets
        if not self.checks.size:
            return residuals
        trend = mu0 * (1 + a * late)
        force = trend - noise * late * late - activity * self.checks * ((loading * slope * rest) @ weights)
        margins = np.where(self.late, np.diff(force, prepend=mu0) / self.gaps, force)
        return np.concatenate([residuals, np.arcsinh(margins / trend)], axis=1)


class FitSpace:
    def __init__(self, low, high, axes):
        self.low, self.high = low, high
        slots, self.unit, self.pace = np.reshape(axes, (-1, 3)).T.copy()
        self.slots, self.scale = slots.astype(np.intp), self.unit * self.pace

    def point(self, x):
        point = self.low.copy()
        point[self.slots] = self.unit * np.sinh(self.pace * x)
        return np.minimum(np.maximum(point, self.low), self.high)

    def coordinates(self, point):
        return np.arcsinh(point.clip(self.low, self.high)[self.slots] / self.unit) / self.pace


class FitSurface:
    def __init__(self, space, family, times, targets, checks, training, tolerance, floor):
        self.space, self.training, self.floor = space, training, floor
        self.rows = FitResiduals(family, times, targets, checks, training, tolerance).rows
        self.moves = np.eye(7)[space.slots]
        self.valued_at = self.derived_at = None

    def values(self, x):
        if (key := x.tobytes()) != self.valued_at:
            self.point, self.valued_at = self.space.point(x), key
            self.last = self.rows(self.point[None])[0]
            self.errors = self.last[: self.training]
            self.squares = float(self.errors.dot(self.errors)) + self.training * self.floor
        return self.last

    def derivatives(self, x):
        self.values(x)
        if self.derived_at != self.valued_at:
            steps = STEP * self.space.scale * np.cosh(self.space.pace * x)
            signs = np.where(self.point[self.space.slots] + steps < 1, 1, -1)[:, None]
            moved = self.rows(self.point + self.moves * (signs * steps[:, None]))
            self.slopes, self.derived_at = (moved - self.last) * (signs / STEP), self.valued_at
        return self.slopes

    def loss(self, x):
        self.values(x)
        return math.log(self.squares / self.training)

    def gradient(self, x):
        return self.derivatives(x)[:, : self.training].dot(self.errors) * (2 / self.squares)
