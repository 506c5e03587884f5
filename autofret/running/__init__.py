"""What surrounds every calculator: reading its case, running it on one case or many, and judging the results."""
