"""The numerical study of He, Hu, Kwok and Ye, recomputed. `fracmort reproduce` runs it."""

from ._demo_files import DATE as DATE, write_scheme as write_scheme, write_templates as write_templates
from ._demo_prices import paper_prices as paper_prices, throughput as throughput
from ._lift_figures import save_lift_figures as save_lift_figures
from ._lift_tables import lift_tables as lift_tables
from ._robustness import sweep as sweep, sweep_report as sweep_report
from ._stress import (
    save_stress_figures as save_stress_figures,
    stress_tables as stress_tables,
    stress_tests as stress_tests,
)
