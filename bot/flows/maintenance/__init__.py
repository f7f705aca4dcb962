"""Care of people's data."""
