"""The paper's fit to one cohort, and tests of its forecasts."""

from .._values import publish as _publish
from ._calibrate import (
    STARTS as STARTS,
    as_cohort as as_cohort,
    calibrate,
    calibrate_quietly as calibrate_quietly,
    longest_cohort as longest_cohort,
)
from ._calibration import Calibration, to_draw as to_draw
from ._compare_jump_laws import (
    COMPARED_LAWS as COMPARED_LAWS,
    DEPENDENCE as DEPENDENCE,
    DriverComparison,
    compare_drivers,
    remarks as remarks,
)
from ._forecast_tests import FEWEST_ERRORS as FEWEST_ERRORS, ForecastComparison, compare_forecasts
from ._plot import draw as draw
from ._report import paragraph as paragraph, title_of as title_of, window as window

__all__ = ["Calibration", "DriverComparison", "ForecastComparison", "calibrate", "compare_drivers", "compare_forecasts"]
_publish(globals())
