"""Best estimates of mortality, and their risk."""

from typing import TYPE_CHECKING

from .._values import deferred as _deferred, publish as _publish
from ._basis import Basis
from ._cohort_paths import CohortPaths, CohortSimulator as CohortSimulator
from ._cohorts import native_cohorts as native_cohorts, probe_of as probe_of
from ._correlation import ONE_DRIVER as ONE_DRIVER, Correlation
from ._evidence import RiskEvidence
from ._other_tables import MAIN as MAIN, ages_of as ages_of
from ._pension import (
    LEVEL as LEVEL,
    expected_value as expected_value,
    lighter as lighter,
    one_year_losses as one_year_losses,
    revision as revision,
    value_lost as value_lost,
)
from ._risk_options import ELASTICITY as ELASTICITY, RiskOptions as RiskOptions
from ._summary import life_expectancy as life_expectancy

if TYPE_CHECKING:
    from .build._estimate_basis import estimate_basis
    from .build._table_basis import table_basis
else:  # A nightly valuation needs none of these.
    __getattr__ = _deferred(globals(), estimate_basis=".build._estimate_basis", table_basis=".build._table_basis")

__all__ = ["Basis", "CohortPaths", "Correlation", "RiskEvidence", "estimate_basis", "table_basis"]
_publish(globals())
