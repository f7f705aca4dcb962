"""Builds what people see: text and buttons, put into the reader's language when sent."""
