"""Holds the cards of invitations, the roster and reach tests."""
