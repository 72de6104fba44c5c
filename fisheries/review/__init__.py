"""Records that look wrong, and the queue in which a manager settles them."""
