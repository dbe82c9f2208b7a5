"""Many runs as one piece of work: scheduling, the table of outcomes and its report."""
