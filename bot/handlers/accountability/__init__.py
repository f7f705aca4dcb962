"""MAYDAY, PAR and check-ins."""
