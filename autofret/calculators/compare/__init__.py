"""One tube by every method and simplification."""
