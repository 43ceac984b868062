"""Find the tables of mortality in a file's cells, and what their headings mean."""

from ._load import load_tables as load_tables
from ._request import checked_request as checked_request
from ._standard import standard_kind as standard_kind
