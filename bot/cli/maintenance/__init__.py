"""`rappel backup`, `restore` and `forget`, and what `rappel doctor` asks of a deployment."""
