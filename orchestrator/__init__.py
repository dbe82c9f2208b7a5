"""Runs a problem: actors, checkpoints, results and the command line."""
