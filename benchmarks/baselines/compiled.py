"""The algorithms of `exact` in Numba, with the same fixed numbers of nodes, terms and points, and no error estimate.

Numba vectorises `math.log` and its kin only with Intel's SVML, which its current builds lack. So the functions of the
inner loops are written out as polynomials, good to about 1e-13, and each such loop runs over a block's elements. That
makes these several times as fast as a loop over elements with the functions of `math`.
"""

import math

import numba
import numpy as np
from numba.extending import intrinsic
from numba.np.unsafe.ndarray import to_fixed_tuple

from baselines.exact import OMEGA, Transform

BLOCK, TERMS = 256, 16
LOG_2 = math.log(2)
ROUNDER = 1.5 * 2**52

jit = numba.njit(fastmath={"contract", "arcp", "nsz", "nnan", "ninf"}, error_model="numpy")
inlined = numba.njit(inline="always", error_model="numpy")


def reinterpreter(target):
    @intrinsic
    def reinterpret(_, number):
        return target(number), lambda context, builder, _, args: builder.bitcast(
            args[0], context.get_value_type(target)
        )

    return reinterpret


bits, from_bits = reinterpreter(numba.uint64), reinterpreter(numba.float64)


@intrinsic
def horner(_, falling, x):
    """Evaluate a polynomial, given as a tuple, with no loop that could keep its caller's from being vectorised."""

    def generate(context, builder, signature, args):
        total, *rest = (builder.extract_value(args[0], k) for k in range(len(falling)))
        for coefficient in rest:
            total = builder.fadd(builder.fmul(total, args[1], flags=["contract"]), coefficient, flags=["contract"])
        return total

    return numba.float64(falling, numba.float64), generate


def interpolant(function, low, high, degree):
    fit = np.polynomial.Chebyshev.interpolate(function, degree, [low, high])
    return tuple(fit.convert(kind=np.polynomial.Polynomial).coef[::-1])


LOG = interpolant(lambda x: 2 * np.arctanh(np.sqrt(x)) / np.sqrt(x), 0, 0.0295, 6)
ATAN = interpolant(lambda x: np.arctan(np.sqrt(x)) / np.sqrt(x), 0, 0.172, 8)
EXP = interpolant(np.exp, -0.347, 0.347, 10)
SIN = interpolant(lambda x: np.sin(np.sqrt(x)) / np.sqrt(x), 0, 2.47, 6)
COS = interpolant(lambda x: np.cos(np.sqrt(x)), 0, 2.47, 7)


@inlined
def log(x):
    exponent = bits(x * math.sqrt(2)) >> numba.uint64(52)
    power = from_bits(exponent << numba.uint64(52))
    s = (x - power) / (x + power)
    return s * horner(LOG, s * s) + LOG_2 * (from_bits(exponent | bits(2.0**52)) - (2.0**52 + 1023))


@inlined
def exp(x):
    x = x if x > -600 else -600.0
    shifted = x * (1 / LOG_2) + (ROUNDER + 1023)
    return from_bits(bits(shifted) << numba.uint64(52)) * horner(EXP, x - LOG_2 * (shifted - (ROUNDER + 1023)))


@inlined
def angle(x, y):
    """For y of at least 0."""
    size = abs(x)
    cosine, sine = 1.0 if size >= 0.4142 * y else 0.0, 1.0 if y > 0.4142 * size else 0.0
    t = (y * cosine - size * sine) / (size * cosine + y * sine)
    acute = t * horner(ATAN, t * t) + (1 + sine - cosine) * (math.pi / 4)
    return math.pi - acute if x < 0 else acute


@inlined
def turn(y):
    """Return the cosine and the sine."""
    half = 0.5 * y - math.pi * ((y * (0.5 / math.pi) + ROUNDER) - ROUNDER)
    sine = half * horner(SIN, half * half)
    return 1 - 2 * sine * sine, 2 * sine * horner(COS, half * half)


@jit
def law(constants, table, weight, a, sigma, t, z, top, variance):
    """Fill a block's columns as `Transform.law` does, with a row of z for each node."""
    mu0, p1, gamma, d, loading, drift = constants
    size, growth = np.empty(t.size), a * t
    for i in range(t.size):
        size[i] = loading * sigma[i] * t[i] * exp(d * log(t[i]))
        cumulative, noise = (exp(growth[i]) - 1) / a[i], sigma[i] * p1
        integral = (cumulative - t[i]) / a[i]
        top[i] = -mu0 * cumulative - noise * gamma * integral
        variance[i] = noise**2 * (cumulative**2 / 2 - integral) / a[i]
    for j in range(weight.size):
        row, series, share = z[j], to_fixed_tuple(table[j], TERMS), drift * weight[j]
        for i in range(t.size):
            row[i] = horner(series, growth[i]) * size[i]
        for i in range(t.size):
            top[i] += share * t[i] * row[i]


@jit
def gamma_survival(constants, table, weight, activity, a, sigma, t):
    result, z, top, variance = np.empty(t.size), np.empty((weight.size, BLOCK)), np.empty(BLOCK), np.empty(BLOCK)
    for first in range(0, t.size, BLOCK):
        part = slice(first, first + BLOCK)
        times, out = t[part], result[part]
        law(constants, table, weight, a[part], sigma[part], times, z, top, variance)
        for j in range(weight.size):
            row, share = z[j], activity * weight[j]
            for i in range(times.size):
                top[i] -= share * times[i] * log(1 + row[i])
        for i in range(times.size):
            out[i] = exp(top[i] + variance[i] / 2)
    return result


@jit
def saddles(weight, kappa, z, count, variance, shift):
    """Return each contour's crossing and its width."""
    n = count.size
    u, slope, curvature = np.ones(n), np.empty(n), np.empty(n)
    for _ in range(4):
        slope[:], curvature[:] = 0, 0
        for j in range(weight.size):
            row, share = z[j], weight[j]
            for i in range(n):
                grown = 1 + (1 + u[i]) * row[i]
                ratio = row[i] / grown
                gain = share * ratio * (exp(kappa * log(grown)) if kappa else 1.0)
                slope[i] += gain
                curvature[i] += gain * ratio
        for i in range(n):
            curvature[i] = variance[i] + count[i] * (1 - kappa) * curvature[i]
            drift = shift[i] + variance[i] * (1 + u[i]) - count[i] * slope[i] - curvature[i] * u[i]
            u[i] = (math.sqrt(drift**2 + 8 * curvature[i]) - drift) / (2 * curvature[i])
    return 1 + 1.3 * u, 2 / np.sqrt(curvature + 2 / (1.3 * u) ** 2)


@jit
def add_node(share, kappa, row, x, y, real, imaginary):
    if kappa == 0:
        for i in range(x.size):
            p, q = 1 + x[i] * row[i], y[i] * row[i]
            real[i] += share * 0.5 * log(p * p + q * q)
            imaginary[i] += share * angle(p, q)
        return
    for i in range(x.size):
        p, q = 1 + x[i] * row[i], y[i] * row[i]
        modulus, (cosine, sine) = exp(0.5 * kappa * log(p * p + q * q)), turn(kappa * angle(p, q))
        real[i] += share / kappa * (modulus * cosine - 1)
        imaginary[i] += share / kappa * modulus * sine


@jit
def bent_caplets(constants, table, weight, activity, kappa, a, sigma, t, strike, path, tangent):
    result, z, top, variance = np.zeros(t.size), np.empty((weight.size, BLOCK)), np.empty(BLOCK), np.empty(BLOCK)
    for first in range(0, t.size, BLOCK):
        part = slice(first, first + BLOCK)
        times, out = t[part], result[part]
        n, count = times.size, activity * times
        law(constants, table, weight, np.full(n, a), np.full(n, sigma), times, z, top, variance)
        shift = top[:n] - np.log(strike[part])
        crossing, b = saddles(weight, kappa, z, count, variance, shift)
        for point in range(path.size):
            x, y, real, imaginary = crossing + b * path[point].real, b * path[point].imag, np.zeros(n), np.zeros(n)
            for j in range(weight.size):
                add_node(weight[j], kappa, z[j], x, y, real, imaginary)
            along = tangent[point]
            for i in range(n):
                p, q = x[i] * x[i] - y[i] * y[i], 2 * x[i] * y[i]
                size = exp(x[i] * shift[i] + variance[i] / 2 * p - count[i] * real[i])
                cosine, sine = turn(y[i] * shift[i] + variance[i] / 2 * q - count[i] * imaginary[i])
                p, q = p - x[i], q - y[i]
                parts = along.real * p + along.imag * q, along.imag * p - along.real * q
                out[i] += size * (cosine * parts[0] - sine * parts[1]) / (p * p + q * q)
        out *= strike[part] * b
    return result


def arguments(transform):
    model = transform.model
    loading = (1 - model.p1) / (transform.deviation * transform.rate)
    constants = model.mu0, model.p1, model.gamma, transform.d, loading, transform.mean * transform.rate
    return constants, transform.table[::-1].T.copy(), transform.weight, transform.activity


def survival(model, t):
    """With Gamma jumps."""
    return gamma_survival(*arguments(Transform(model, terms=TERMS)), model.a, model.sigma, t)


def caplets(model, t, strike, points=18, step=0.18):
    transform, y = Transform(model, terms=TERMS), step * (np.arange(points) + 0.5) + 1j * OMEGA
    contour = math.sin(OMEGA) + 1j * np.sinh(y), step / np.pi * np.cosh(y)
    return bent_caplets(*arguments(transform), transform.kappa, model.a, model.sigma, t, strike, *contour)
