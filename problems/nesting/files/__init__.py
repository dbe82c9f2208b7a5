"""Readers and writers of parts."""
