"""A user's own problem that is divided into regions: a thin front for the regions' contract."""
