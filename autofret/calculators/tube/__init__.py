"""What the tube's calculators share: its case, and the results, warnings and figures of one autofrettage."""
