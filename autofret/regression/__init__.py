"""`check`: stored results computed again, and compared."""
