"""Self-contained HTML pages about a run, a batch or a sweep."""
