"""The run folder and its pages."""
