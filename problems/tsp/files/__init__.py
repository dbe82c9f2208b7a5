"""Instances and tours in, solutions and pictures out."""
