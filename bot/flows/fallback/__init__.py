"""Manages each member's other channels, and the links by which they answer."""
