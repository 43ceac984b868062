"""The risk around a best estimate, measured on a national record."""

from ._assemble import assemble as assemble, measured_risk as measured_risk
from ._country import Country as Country
