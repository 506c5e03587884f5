"""Axial cracks in tubes: stress intensity, and growth under pressure cycles."""
