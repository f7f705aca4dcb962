"""The commands, buttons and conversations about people."""
