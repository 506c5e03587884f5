"""The growth of a bore crack under pressure cycles."""
