"""A member's pension, payment by payment, from the manual's definitions. The basis must be Gaussian: p1 = 1."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import roots_sh_legendre

HORIZON = 100


class Alive(NamedTuple):
    """A rated cohort's survival index at each of some times."""

    model: object
    rating: float
    times: np.ndarray

    def table(self):
        q = np.where(self.model.best_estimate == 1, 1, np.minimum(self.rating * self.model.best_estimate, 1))
        q = np.append(q, np.ones(3 * HORIZON))
        times = np.where(abs(self.times - np.round(self.times)) < 1e-9, np.round(self.times), self.times)
        years = times.astype(int)
        return np.append(1, np.cumprod(1 - q))[years] * (1 - q[years]) ** (times - years)

    def responses(self, v):
        """To the lasting and the passing shocks at the times v, which has a row for each of its own."""
        m, ahead = self.model, np.maximum(self.times[:, None] - v, 0)
        lasting = m.sigma * np.exp(m.elasticity * m.a * v) * np.expm1(m.a * ahead) / m.a
        return self.rating * lasting, self.rating * m.passing * np.exp(m.a * v) * (ahead > 0)


def expectation(indices, correlation=1):
    """Of a product of one or two, which are lognormal."""
    nodes, weights = roots_sh_legendre(30)
    tables, log = np.prod([each.table() for each in indices], axis=0), 0
    for each in indices:
        log -= each.model.gamma * each.times * (each.responses(each.times[:, None] * nodes)[0] @ weights)
    if len(indices) == 2:
        end = np.minimum(*(each.times for each in indices))
        one, other = (each.responses(end[:, None] * nodes) for each in indices)
        log += correlation * end * ((one[0] * other[0] + one[1] * other[1]) @ weights)
    return tables * np.exp(np.where(tables > 0, log, 0))


def yearly_sizes(row, index, start):
    levels = index(start + np.arange(3.0 * HORIZON))
    match row.get("escalation", 0):
        case "inflation":
            limits = row.get("escalation_floor", -1), row.get("escalation_cap", 1)
            return np.append(1, np.cumprod(1 + np.clip(levels[1:] / levels[:-1] - 1, *limits)))
        case "rpi_catchup":
            return np.maximum.accumulate(levels) / levels[0]
        case rate:
            return (1 + rate) ** np.arange(levels.size)


def terms(row, basis, inflation):
    """Yield (times, amounts, the indices whose product each amount is multiplied by)."""

    def index(times):
        return 1 / inflation.discount(times)

    def revalued(times):
        rate = row.get("revaluation", 0)
        return index(times) if rate == "inflation" else (1 + rate) ** times

    def cohorts(prefix):
        age, sex = row[prefix + "age"], row[prefix + "sex"]
        shares = (int(age), 1 - age % 1), (int(age) + 1, age % 1)
        return [(basis.model(sex=sex, age=x), row.get(prefix + "rating", 1), share) for x, share in shares if share]

    start = max(row["retirement_age"] - row["age"], 0) if "retirement_age" in row else row.get("deferral", 0)
    frequency = row.get("frequency", 1)
    periods = np.arange(-HORIZON * frequency, row.get("term", HORIZON) * frequency)
    times = start + (periods + (row.get("timing") != "advance")) / frequency
    periods, times = periods[times > -1e-9], np.maximum(times[times > -1e-9], 0)
    early, guaranteed = periods < 0, (periods >= 0) & (periods < row.get("guarantee", 0) * frequency)
    sizes = np.where(early, revalued(times), revalued(start) * yearly_sizes(row, index, start)[periods // frequency])
    amounts = row.get("amount", 1) * row.get("count", 1) * sizes / frequency
    needed_to = np.where(guaranteed, start, times)
    for model, rating, weight in cohorts(""):
        yield times, weight * amounts * ~early, [Alive(model, rating, needed_to)]
    if "dependant_share" in row:
        paid = ~early | (row.get("dependant_start") == "death")
        amounts = amounts * paid * row["dependant_share"] * row.get("dependant_probability", 1)
        for (*member, weight), (*spouse, hers) in itertools.product(cohorts(""), cohorts("dependant_")):
            yield times, weight * hers * amounts, [Alive(*spouse, times)]
            yield times, -weight * hers * amounts, [Alive(*spouse, times), Alive(*member, needed_to)]


def value(row, basis, curve, inflation):
    return sum(
        amounts * curve.discount(times) @ expectation(each) for times, amounts, each in terms(row, basis, inflation)
    )


def cash_flows(row, basis, inflation, years):
    flows = np.zeros(3 * HORIZON)
    for times, amounts, indices in terms(row, basis.risk_neutral(), inflation):
        year = np.floor(times + (1e-9 if row.get("timing") == "advance" else -1e-9)).astype(int)
        np.add.at(flows, year, amounts * expectation(indices))
    return np.append(flows[: years - 1], flows[years - 1 :].sum())


def run_off_variance(row, basis, curve, inflation):
    v = (np.arange(12 * 62) + 0.5) / 12
    means, responses = [], []
    for times, amounts, indices in terms(row, basis, inflation):
        mean = amounts * curve.discount(times) * expectation(indices)
        means.append(mean[mean != 0])
        responses.append(sum(np.hstack(each.responses(v)) for each in indices)[mean != 0] / np.sqrt(12))
    means, responses = np.concatenate(means), np.vstack(responses)
    return means @ np.expm1(responses @ responses.T) @ means


def lighter(basis):
    """Apply the standard formula's shock."""
    return replace(basis, best_estimate=np.where(basis.best_estimate == 1, 1, 0.8 * basis.best_estimate))
