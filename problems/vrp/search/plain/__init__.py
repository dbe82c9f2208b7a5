"""Routes with only capacities, single windows, shifts and durations, which are edited in place."""
