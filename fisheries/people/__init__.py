"""Accounts: signing in, invitations, API tokens and who holds which role."""
