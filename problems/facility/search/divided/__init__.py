"""Regions of a large map, each on its own actor."""
