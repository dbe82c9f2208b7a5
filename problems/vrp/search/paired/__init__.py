"""A fleet of like vehicles that carries nothing but pairs, with its routes in rows."""
