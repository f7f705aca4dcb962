"""A small network played at random, with the same checks after every step."""
