"""Monthly life annuities in heavylight, vectorised over policies, for deterministic mortality."""

import numpy as np
from heavylight import Model


class Annuities(Model):
    """Time is in months. `yearly[year, cohort]` is the probability of surviving one month of that year."""

    def _monthly(self, year):
        if self.known_year != year:
            self.known_year, self.known = year, self.yearly[year].take(self.cohort)
        return self.known

    def alive(self, t):
        return np.ones(self.cohort.size) if t == 0 else self.alive(t - 1) * self._monthly((t - 1) // 12)

    def payment(self, t):
        if t == 0:
            return np.zeros(self.cohort.size)
        paid = self.payment(t - 1).copy()
        rising = self.by_month[(t - 1) % 12]
        paid[rising] = np.where(
            self.deferral[rising] == t - 1, self.instalment[rising], paid[rising] * self.growth[rising]
        )
        return paid

    def total(self, t):
        return 0.0 if t == 0 else self.total(t - 1) + self.payment(t) * self.alive(t) * self.discount[t]


def life_annuities(q, cohort, amount, deferral, escalation, rate):
    """Value annuities paid monthly in arrears. `q` holds yearly death probabilities by cohort and year ahead."""
    months = 12 * int(np.argmax(q[np.unique(cohort)] == 1, axis=1).max())
    deferral = np.round(12 * deferral).astype(int)
    model = Annuities(
        proj_len=months + 1,
        yearly=np.ascontiguousarray((1 - q.T) ** (1 / 12)),
        known_year=-1,
        cohort=cohort,
        instalment=amount / 12,
        deferral=deferral,
        by_month=[np.flatnonzero(deferral % 12 == month) for month in range(12)],
        growth=1 + escalation,
        discount=np.exp(-rate * np.arange(months + 1) / 12),
    )
    return model.total(months)
