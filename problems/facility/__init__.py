"""Facility location: choose the sites to open, at least fixed plus supply cost."""
