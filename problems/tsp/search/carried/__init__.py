"""The divided search that carries one population of whole tours through all of its rounds."""
