"""Distances, times and shapes of roads, from the OSRM server that `problem.roads` names."""
