"""The search of large maps without capacities, which the prices of the bound guide."""
