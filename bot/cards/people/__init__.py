"""What people see of invitations, the roster and reach tests."""
