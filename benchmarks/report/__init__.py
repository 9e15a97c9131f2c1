"""The sections of docs/performance.md; `python -m benchmarks.report` writes the page."""
