"""The paper's survival formula as it is written, for Gamma jumps, by nested `scipy.integrate.quad`."""

import math

from scipy import integrate, special


def survival(model, a, sigma, t):
    d, alpha, rate = model.hurst - 0.5, model.jumps.alpha, model.jumps.beta
    constant = math.sqrt(model.hurst * 2 * d / special.beta(1 - 2 * d, d))
    loading = constant * sigma * (1 - model.p1) * rate / math.sqrt(alpha) / a

    def weighted(u):
        return math.expm1(a * (t - u)) * u**d

    def exponent(v):
        h = loading * v**-d * integrate.quad(weighted, v, t, weight="alg", wvar=(d - 1, 0), epsrel=1e-9)[0]
        return alpha * (h / rate - math.log1p(h / (rate - model.theta)))

    cumulative, noise = math.expm1(a * t) / a, sigma * model.p1
    integral = (cumulative - t) / a
    smooth = noise**2 * (cumulative**2 / 2 - integral) / (2 * a) - model.mu0 * cumulative
    return math.exp(smooth - noise * model.gamma * integral + integrate.quad(exponent, 0, t, epsabs=1e-9, epsrel=0)[0])
