"""The ICS forms, in chat and on paper."""
