"""Describes printed documents as data, and sets them with typst."""
