"""Turns what the user gave as `f` into a curve that kernels can read."""
