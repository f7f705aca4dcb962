"""Speed and memory, measured on real processes. docs/speed.md has the method and the figures."""
