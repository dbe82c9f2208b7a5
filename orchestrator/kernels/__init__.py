"""Has a run's kernels compiled before its search, on all cores."""
