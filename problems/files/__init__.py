"""Reading and writing that the problems share."""
