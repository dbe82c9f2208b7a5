"""The search of a map with many centres, in rounds of regions."""
