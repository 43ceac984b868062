"""The fan chart of simulated paths."""

import numpy as np
from matplotlib.figure import Figure

from .._checks import Array, Numbers, vector


def fan_chart(times: Array, intensity: Array, survival: Array, levels: Numbers) -> Figure:
    """Return two panels, each with the median and a central band for each level."""
    shares = np.unique(vector("levels", levels, above=0, below=1, hint="write 90% as 0.9"))[::-1]
    figure = Figure(figsize=(10, 4), layout="constrained")
    panels = {"Force of mortality, per year": intensity, "Survival index": survival}
    for axes, (label, values) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        shown = np.isfinite(values[0])
        median, *bounds = np.quantile(values[:, shown], [0.5, *(1 - shares) / 2, *(1 + shares) / 2], axis=0)
        for band, share in enumerate(shares):
            depth = (band + 1) / (shares.size + 1)
            colour = 1 - 0.85 * depth, 1 - 0.55 * depth, 1 - 0.3 * depth
            low, high = bounds[band], bounds[band + shares.size]
            axes.fill_between(times[shown], low, high, color=colour, linewidth=0, label=f"{100 * share:g}% of paths")
        axes.plot(times[shown], median, color="black", linewidth=1, label="Median")
        axes.set(xlabel="Years", ylabel=label, xlim=(0, times[-1]))
    figure.axes[0].legend(loc="upper left", frameon=False)
    return figure
