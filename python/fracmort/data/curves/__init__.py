"""The reader of yield curves."""

from ._read_curve import SURELY_DECIMAL as SURELY_DECIMAL, read_curve as read_curve
