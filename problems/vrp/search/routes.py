"""All that the search does with a route. Each step has a plain and a rich form.

The choice is made while compiling, by the model's type. So an instance neither compiles the other form
nor tests for it, and the moves that use these steps are written once.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import types
from numba.extending import intrinsic

from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.plain import editing as plain_editing
from skerry.problems.vrp.search.plain import insertion as plain_insertion
from skerry.problems.vrp.search.rich import editing as rich_editing
from skerry.problems.vrp.search.rich import insertion as rich_insertion
from skerry.problems.vrp.search.rich import pricing as rich_pricing
from skerry.problems.vrp.search.rich import removal as rich_removal

Step = TypeVar("Step", bound=Callable[..., Any])


def _by_rules(plain: Step, rich: Step) -> Step:
    """For kernels only. One of the arguments is the model."""

    def resolve(typing_context: Any, *arguments: Any) -> Any:
        model = next(each for each in arguments if getattr(each, "instance_class", None) is Model)
        is_plain = model[Model._fields.index("rules")] == types.none
        step = typing_context.resolve_value_type(plain if is_plain else rich)
        signature = typing_context.resolve_function_type(step, arguments, {})

        def emit(context: Any, builder: Any, _: Any, packed: Any) -> Any:
            values = [builder.extract_value(packed[0], place) for place in range(len(arguments))]
            return context.get_function(step, signature)(builder, values)

        return signature.return_type(types.StarArgTuple.from_types(signature.args)), emit

    return cast(Step, intrinsic(resolve))


price_route = _by_rules(plain_editing.price_route, rich_pricing.price_route)
route_cost = _by_rules(plain_editing.route_cost, rich_editing.route_cost)
least_further_cost = _by_rules(plain_editing.least_further_cost, rich_editing.least_further_cost)
list_stops = _by_rules(plain_editing.list_stops, rich_editing.list_stops)
list_job = _by_rules(plain_editing.list_job, rich_editing.list_job)
write_route = _by_rules(plain_editing.write_route, rich_editing.write_route)
remove_string = _by_rules(plain_editing.remove_string, rich_removal.mark_string)
close_gaps = _by_rules(plain_editing.close_gaps, rich_removal.close_gaps)
place_stop = _by_rules(plain_insertion.place_stop, rich_insertion.place_stop)
