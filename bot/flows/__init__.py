"""The procedures: who may act, what changes, who is told, which timer runs."""
