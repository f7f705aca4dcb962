"""What people say: commands, buttons and conversations, a module per procedure."""
