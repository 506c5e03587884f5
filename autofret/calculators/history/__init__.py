"""Pressures, cycles, machining and heat treatment in sequence."""
