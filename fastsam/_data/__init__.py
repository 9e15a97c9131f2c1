"""Checks data, and reads them from files."""
