"""What Rappel writes in each form by itself."""
