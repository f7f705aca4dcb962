"""What keeps a deployment sound: flood control, health and retention."""
