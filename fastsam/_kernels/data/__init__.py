"""Kernels that fit data."""
