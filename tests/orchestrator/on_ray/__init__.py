"""Tests that share one real Ray session."""
