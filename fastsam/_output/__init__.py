"""Turns a result into JSON, C, plots and constraints."""
