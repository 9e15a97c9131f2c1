"""Strategies that place breakpoints, one a file."""
