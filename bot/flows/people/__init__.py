"""Enrolling people, keeping the roster, and testing who can be reached."""
