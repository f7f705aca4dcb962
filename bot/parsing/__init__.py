"""What people type or send, turned into values."""
