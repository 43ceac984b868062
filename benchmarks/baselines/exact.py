"""The exact engine's algorithms in blocked NumPy, for a model whose `a` and `sigma` may be arrays.

The numbers of nodes, terms and points are fixed, near the least that give 1e-9 on the benchmarks' cases. These versions
make no error estimate and no check, which the package does.
"""

import math

import numpy as np
from scipy import special

import fracmort as fm

OMEGA = np.pi / 8


class Transform:
    """The law of log survival on tanh-sinh nodes."""

    def __init__(self, model, nodes=24, terms=16):
        self.model, self.d, jumps = model, model.hurst - 0.5, model.jumps
        d = self.d
        first, last = -math.asinh(math.log(1e10) / ((1 - d) * np.pi)), math.asinh(math.log(1e4) / np.pi)
        s, step = np.linspace(first, last, nodes, retstep=True)
        x, y = special.expit(np.pi * np.sinh(s)), special.expit(-np.pi * np.sinh(s))
        self.weight = step * np.pi * np.cosh(s) * x * y
        k = np.arange(1, terms + 1)[:, None]
        scale = math.sqrt(2 * model.hurst * math.gamma(1 + d) * math.gamma(1 - d) / math.gamma(1 - 2 * d))
        self.table = scale * (y / x) ** d * y**k * special.hyp2f1(-d, k + 1, d + k + 1, y) / special.gamma(d + k + 1)

        self.kappa = getattr(jumps, "kappa", 0.0)
        if isinstance(jumps, fm.Poisson):
            activity, rate, self.rate = jumps.intensity, 1.0, 1.0
            self.activity = activity * math.exp(model.theta)
        else:
            rate = jumps.tempering if self.kappa else jumps.beta
            activity = jumps.c * math.gamma(1 - self.kappa) * rate**self.kappa if self.kappa else jumps.alpha
            self.rate = rate - model.theta
            self.activity = activity * (self.rate / rate) ** self.kappa
        self.mean, self.deviation = activity / rate, math.sqrt(activity * (1 - self.kappa)) / rate

    def phi(self, z):
        if isinstance(self.model.jumps, fm.Poisson):
            return -np.expm1(-z)
        return np.expm1(self.kappa * np.log1p(z)) / self.kappa if self.kappa else np.log1p(z)

    def complex_phi(self, x, y):
        """Real and imaginary parts apart, which is faster than NumPy's complex functions."""
        if isinstance(self.model.jumps, fm.Poisson):
            modulus = np.exp(-x)
            return 1 - modulus * np.cos(y), modulus * np.sin(y)
        x = x + 1
        log, angle = 0.5 * np.log(x * x + y * y), np.arctan2(y, x)
        if not self.kappa:
            return log, angle
        modulus = np.exp(self.kappa * log) / self.kappa
        angle *= self.kappa
        return modulus * np.cos(angle) - 1 / self.kappa, modulus * np.sin(angle)

    def law(self, a, sigma, t):
        """Return top, the Brownian variance, the number of jumps, and exposure over rate on the nodes."""
        model, growth = self.model, a * t
        powers = np.empty((len(self.table), t.size))
        powers[0] = sigma * (1 - model.p1) / (self.deviation * self.rate) * t ** (self.d + 1)
        for k in range(1, len(powers)):
            np.multiply(powers[k - 1], growth, out=powers[k])
        z = powers.T @ self.table
        cumulative, noise = np.expm1(growth) / a, sigma * model.p1
        integral = (cumulative - t) / a
        top = self.mean * self.rate * t * (z @ self.weight) - model.mu0 * cumulative - noise * model.gamma * integral
        return top, noise**2 * (cumulative**2 / 2 - integral) / a, self.activity * t, z


def survival(model, t, block=2048):
    transform, result = Transform(model), np.empty(t.size)
    for start in range(0, t.size, block):
        part = slice(start, start + block)
        top, variance, count, z = transform.law(model.a[part], model.sigma[part], t[part])
        result[part] = np.exp(top + variance / 2 - count * (transform.phi(z) @ transform.weight))
    return result


def caplets(model, t, strike, points=18, step=0.18, block=64):
    """Undiscounted Gamma or tempered stable caplets, on the hyperbola through each one's saddle point."""
    transform, result = Transform(model), np.empty(t.size)
    top, variance, count, z = transform.law(model.a, model.sigma, t)
    shift, u, weight, kappa = top - np.log(strike), np.ones(t.size), transform.weight, transform.kappa
    for _ in range(4):
        grown = 1 + (1 + u)[:, None] * z
        slopes = z * grown ** (kappa - 1)
        curvature = variance + count * (1 - kappa) * ((slopes * z / grown) @ weight)
        drift = shift + variance * (1 + u) - count * (slopes @ weight) - curvature * u
        u = (np.sqrt(drift**2 + 8 * curvature) - drift) / (2 * curvature)
    u *= 1.3
    b = 2 / np.sqrt(curvature + 2 / u**2)
    y = step * (np.arange(points) + 0.5) + 1j * OMEGA
    path, tangent = math.sin(OMEGA) + 1j * np.sinh(y), step / np.pi * np.cosh(y)
    for start in range(0, t.size, block):
        part = slice(start, start + block)
        w = 1 + u[part, None] + b[part, None] * path
        real, imaginary = transform.complex_phi(*(half[:, :, None] * z[part, None] for half in (w.real, w.imag)))
        jumps = count[part, None] * (real @ weight + 1j * (imaginary @ weight))
        terms = np.exp(w * shift[part, None] + variance[part, None] / 2 * w * w - jumps) / (w * (w - 1))
        result[part] = strike[part] * b[part] * (terms @ tangent).real
    return result


def forward_moments(model, maturity, nodes):
    """Return the mean F of the index, and w -> E[(S / F)^w], which is what option libraries ask for."""
    transform = Transform(model, nodes)
    top, variance, count, z = (part[0] for part in transform.law(model.a, model.sigma, np.array([float(maturity)])))
    log_mean = top + variance / 2 - count * (transform.phi(z) @ transform.weight)

    def moment(w):
        w = np.asarray(w, dtype=complex)
        real, imaginary = transform.complex_phi(w.real[..., None] * z, w.imag[..., None] * z)
        jumps = count * (real @ transform.weight + 1j * (imaginary @ transform.weight))
        return np.where(w.real >= 0, np.exp(w * (top - log_mean) + variance / 2 * w * w - jumps), np.inf)

    return math.exp(log_mean), moment
