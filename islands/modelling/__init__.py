"""An island for a few hundred calls: it keeps them all, and asks where models of the function point."""
