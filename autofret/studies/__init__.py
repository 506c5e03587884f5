"""`study`: one calculator over a grid, a table of cases or random samples."""
