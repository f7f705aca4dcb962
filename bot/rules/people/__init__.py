"""Decides who may enrol and manage whom, and which member a roster row means."""
