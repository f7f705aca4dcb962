"""Printed documents: described as data, and set by typst."""
