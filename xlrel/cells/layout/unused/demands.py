"""Released names for rules in `xlrel.cells._rules`."""

from xlrel.cells._rules import demands
from xlrel.cells.layout.unused.counted import _asking, _recording

requirement, limits = _asking(demands.requirement), _asking(demands.limits)
check_limit_in_header = _recording(demands.limit_in_header)
