"""The compiled geometry and the searches that run on it."""
