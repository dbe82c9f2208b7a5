"""The pictures of a fleet, and its parts of the report."""
