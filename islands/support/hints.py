"""A class's annotations, which take too long to work out for each use."""

import functools
from collections.abc import Mapping
from typing import Any, get_type_hints


@functools.cache
def hints_of(kind: Any) -> Mapping[str, Any]:
    return get_type_hints(kind)
