"""Solvers that fit data."""
