"""Measures speed and memory on real processes. docs/speed.md has the method and the figures."""
