"""The readers of yield curves."""

from ._curve_words import CurveQuantity as CurveQuantity
from ._read_curve import MAX_MATURITY as MAX_MATURITY, read_curve as read_curve
from ._scenario_curves import CurveConventions as CurveConventions, kind_in_scenarios as kind_in_scenarios
from ._zero_rates import SURELY_DECIMAL as SURELY_DECIMAL
