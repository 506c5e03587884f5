"""The growth of flaws at the bore and the outside under pressure cycles."""
