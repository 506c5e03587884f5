"""The state under the autofrettage pressure."""
