"""Benchmarks of fastsam; docs/benchmarks.md says how to run them."""
