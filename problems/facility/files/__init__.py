"""Reading instances, and writing and drawing solutions."""
