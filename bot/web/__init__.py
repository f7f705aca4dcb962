"""The pages. Each module that has `routes` is served."""
