"""What is concluded from the records."""
