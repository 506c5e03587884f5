"""`cross-bore`: the corner where a side hole meets the bore."""
