"""Holds the inbox, outbox, timers, questions and journal. It knows no procedure."""
