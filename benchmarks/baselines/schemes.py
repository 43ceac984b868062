"""A scheme's monthly pensions in arrears, on the best estimate with independent lives, in NumPy and heavylight."""

import numpy as np
import pytest


class Lives:
    """People between two whole ages, each a mixture of those two cohorts."""

    def __init__(self, basis, sexes, ages):
        q = np.minimum(basis.best_estimate.reshape(-1, basis.best_estimate.shape[-1]), 1 - 1e-15)
        self.force = np.pad(-np.log1p(-q), ((0, 0), (0, 30)), "edge")
        self.before = self.force.cumsum(axis=1) - self.force
        sex = np.array([basis.sexes.index({"M": "male", "F": "female"}[each]) for each in sexes])
        self.cohort, self.older = sex * len(basis.ages) + ages.astype(int) - basis.ages[0], ages % 1

    def alive(self, rows, times):
        """`times` has a column for each of the rows."""
        years = times.astype(int)
        parts, cells = times - years, self.cohort[rows] * self.force.shape[1] + years
        low, high = (
            np.exp(-np.minimum(self.before.take(at) + parts * self.force.take(at), 500))
            for at in (cells, cells + self.force.shape[1])
        )
        return low + self.older[rows] * (high - low)


class Scheme:
    def __init__(self, basis, book, ages, dependant_ages, rate):
        self.members = Lives(basis, book["sex"], ages)
        self.dependants = Lives(basis, book["dependant_sex"].fill_null("F"), np.nan_to_num(dependant_ages, nan=100))
        self.start = np.maximum(book["retirement_age"].to_numpy() - ages, 0)
        self.months = (12 * (120 - np.fmin(ages, dependant_ages) - self.start)).astype(int) + 12
        self.amount, self.share = book["amount"].to_numpy(), book["dependant_share"].fill_null(0).to_numpy()
        self.growth, self.rate = np.log1p(book["escalation"].to_numpy()), rate

    def worth(self, rows, month):
        times = self.start[rows] + (month + 1) / 12
        member, dependant = self.members.alive(rows, times), self.dependants.alive(rows, times)
        size = np.exp(self.growth[rows] * (month // 12) - self.rate * times)
        return self.amount[rows] / 12 * size * (member + self.share[rows] * dependant * (1 - member))

    def in_blocks(self, size, value):
        """Rows of like length go together."""
        values, order = np.empty(self.start.size), np.argsort(self.months)
        for rows in np.array_split(order, -(-order.size // size)):
            values[rows] = value(rows, int(self.months[rows].max()))
        return values


def by_numpy(scheme):
    return scheme.in_blocks(32, lambda rows, months: scheme.worth(rows, np.arange(months)[:, None]).sum(axis=0))


def by_heavylight(scheme):
    class Pensions(pytest.importorskip("heavylight").Model):
        def total(self, t):
            return 0.0 if t == 0 else self.total(t - 1) + self.scheme.worth(self.rows, t - 1)

    return scheme.in_blocks(
        4000, lambda rows, months: Pensions(proj_len=months + 1, scheme=scheme, rows=rows).total(months)
    )
