"""Stops in, timetables and pictures out."""
