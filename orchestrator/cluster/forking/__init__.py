"""Starts the workers of a private Ray as copies of one process, which has done their imports once."""
