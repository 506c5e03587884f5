"""The best autofrettage pressure by a criterion."""
