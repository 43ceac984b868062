"""A slow evaluation of the paper's formulas by nested SciPy quadrature. It shares no code with the core."""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy import integrate, special

import fracmort as fm

TIGHT = {"epsabs": 1e-13, "epsrel": 1e-12, "limit": 200, "full_output": 1}


def ageing(a, span):
    return np.expm1(a * span) / a if a else span


@cache
def exposure(hurst, a, end, v, start=0.0, b=0.0):
    """The fractional transform at v of e^(b u) (e^(a (end - u)) - 1) / a, for u from `start` to `end`."""
    d = hurst - 0.5
    if d == 0:
        return np.exp(b * v) * ageing(a, end - v) if v >= start else 0.0
    scale = np.sqrt(hurst * (2 * hurst - 1) / special.beta(2 - 2 * hurst, d)) * v**-d

    def smooth(u):
        return np.exp(b * u) * ageing(a, end - u) * u**d

    if v < start:  # In log(u - v), since v may be just short of the start.
        ends = np.log([start - v, end - v])
        return scale * integrate.quad(lambda s: smooth(min(v + np.exp(s), end)) * np.exp(d * s), *ends, **TIGHT)[0]
    # The first piece has the singular weight. The second, in log u, copes with u^d for v near 0.
    middle = min(2 * v, end)
    near = integrate.quad(smooth, v, middle, weight="alg", wvar=(d - 1, 0), epsabs=0, epsrel=1e-12, full_output=1)[0]
    far = integrate.quad(
        lambda s: smooth(u := np.exp(s)) * (u - v) ** (d - 1) * u, np.log(middle), np.log(end), **TIGHT
    )[0]
    return scale * (near + far)


def subordinator(jumps):
    """Return log E[exp(z X_1)] as a function, and the mean and variance of X_1."""
    if isinstance(jumps, fm.Poisson):
        return (lambda z: jumps.intensity * special.expm1(z)), jumps.intensity, jumps.intensity
    if isinstance(jumps, fm.Gamma):
        alpha, beta = jumps.alpha, jumps.beta
        return (lambda z: -alpha * special.log1p(-z / beta)), alpha / beta, alpha / beta**2
    c, kappa, rate = jumps.c, jumps.kappa, jumps.tempering
    mean, variance = (c * special.gamma(n - kappa) * rate ** (kappa - n) for n in (1, 2))
    scale = c * special.gamma(-kappa) * rate**kappa
    return (lambda z: scale * special.expm1(kappa * special.log1p(-z / rate))), mean, variance


def loading(model):
    return model.sigma * (1 - model.p1) / np.sqrt(subordinator(model.jumps)[2])


def panels(start, end, order=14):
    """Gauss-Legendre nodes and weights on panels that shrink geometrically towards both ends."""
    low, high = 0.5 * 3.0 ** -np.arange(50, -1, -1), 1 - 0.5 * 3.0 ** -np.arange(1, 14)
    edges = start + (end - start) * np.unique([*(low if start == 0 else low[-14:]), *np.linspace(0, 1, 9), *high])
    x, w = special.roots_legendre(order)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * (x + 1) / 2).ravel(), (widths * w / 2).ravel()


def cumulant_function(model, parts, breaks):
    """Return w -> log E[exp(w Y)] for the random part Y of a weighted sum of log survival indices.

    `parts` lists (weight, cohort's model, maturity), and `breaks` the times between which exposures are smooth.
    """
    v, dv = np.concatenate([panels(*ends) for ends in pairwise(breaks)], axis=1)
    h, f, passing = np.zeros((3, v.size))
    for weight, cohort, end in parts:
        a, b = cohort.a, cohort.elasticity * cohort.a
        felt = [exposure(cohort.hurst, a, end, x, b=b) if x < end else 0 for x in v]
        h += weight * loading(cohort) * np.array(felt)
        f += weight * cohort.sigma * cohort.p1 * np.exp(b * v) * ageing(a, np.maximum(end - v, 0))
        passing += weight * cohort.passing * np.exp(a * v) * (v < end)
    psi, mean, _ = subordinator(model.jumps)

    def cumulant(w):
        z = -np.multiply.outer(w, h)
        jumps = (psi(z + model.theta) - psi(model.theta) - mean * z) @ dv
        return jumps + w * w * ((f**2 + passing**2) @ dv) / 2 - w * model.gamma * (f @ dv)

    return cumulant


def log_moment(model, maturity):
    """Return w -> log E[S_T^w], for a model that is not anchored."""
    end = model.t + maturity
    random = cumulant_function(model, [(1, model, end)], [model.t, end])
    centre = -(model.mu0 if model.mu is None else model.mu) * ageing(model.a, maturity) - memory(model, end)
    return lambda w: w * centre + random(w)


def memory(model, end):
    if model.history is None:
        return 0.0

    def felt(v):
        return exposure(model.hurst, model.a, end, v, model.t, model.elasticity * model.a)

    def over(start, stop):
        v, dv = panels(start, stop)
        return dv @ [felt(x) for x in v]

    times = model.history.times
    if isinstance(model.history, fm.JumpHistory):
        raw = sum(size * felt(time) for time, size in zip(times, model.history.sizes, strict=True))
    else:
        cells = zip([0.0, *times], times, model.history.increments, strict=False)
        raw = sum(size * over(start, stop) / (stop - start) for start, stop, size in cells)
    return loading(model) * (raw - subordinator(model.jumps)[1] * over(0.0, model.t))


def survival(model, maturity):
    return np.exp(log_moment(model, maturity)(1.0))


def _invert(model, maturity, strike, transform):
    """Integrate up a vertical line. It needs a Brownian part, for the integrand to die."""
    moment = log_moment(model, maturity)
    noise = model.sigma * model.p1 * np.sqrt(integrate.quad(lambda u: ageing(model.a, u) ** 2, 0, maturity)[0])
    crossing = 1 + 0.2 / max(noise, abs(moment(1.0) - np.log(strike)) / 5)
    x, weight = special.roots_legendre(16)
    width = crossing - 1
    w = crossing + 1j * width * (np.arange(np.ceil(9 / noise / width))[:, None] + (x + 1) / 2).ravel()
    terms = (np.exp(moment(w) - w * np.log(strike)) * transform(w)).real
    return terms.reshape(-1, 16).sum(axis=0) @ weight * width / (2 * np.pi)


def caplet(model, maturity, strike):
    return _invert(model, maturity, strike, lambda w: strike / (w * (w - 1)))


def cdf(model, maturity, level):
    return 1 - _invert(model, maturity, level, lambda w: 1 / w)
