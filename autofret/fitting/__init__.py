"""From a `Record` to properties (`tensile`, `cyclic`), a true curve, and the constants of a material's laws."""
