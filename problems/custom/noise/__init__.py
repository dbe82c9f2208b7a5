"""Chooses the answer of a noisy function by repeated calls, and measures it by fresh ones."""
