"""Holds the procedures: who may act, what changes, who is told and which timer runs."""
