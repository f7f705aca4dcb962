"""Keeps a deployment sound: its clock, health, backups, retention and standby nodes."""
