"""Holds `rappel backup`, `restore` and `forget`, and the deployment's checks for `rappel doctor`."""
