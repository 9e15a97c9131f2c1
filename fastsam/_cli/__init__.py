"""The `fastsam` command."""
