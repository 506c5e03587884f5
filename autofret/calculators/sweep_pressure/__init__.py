"""Results against the autofrettage pressure."""
