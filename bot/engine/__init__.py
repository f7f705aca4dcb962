"""Inbox, outbox, timers, questions and the journal. Knows no procedure."""
