"""Supply centres: place a number of centres anywhere, at least demand times distance."""
