"""A busy night, run as real processes while everything around them fails: `python -m tests.faults`."""
