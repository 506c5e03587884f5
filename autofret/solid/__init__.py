"""A tube with a cross-bore, by finite elements in three dimensions."""
