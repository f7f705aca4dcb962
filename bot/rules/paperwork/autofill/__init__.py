"""What Rappel writes in each form by itself. Importing this declares them all."""

from bot.rules.paperwork.autofill import attendance, fieldwork, interviews, logs, movements, plans, status

__all__ = ["attendance", "fieldwork", "interviews", "logs", "movements", "plans", "status"]
