"""Routes with only capacities, single windows, shifts, durations and skills, which are edited in place."""
