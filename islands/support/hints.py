"""A class's annotations, which take too long to work out for each use."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, get_type_hints

hints_of: Callable[[type], Mapping[str, Any]] = functools.cache(get_type_hints)
