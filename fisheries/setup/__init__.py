"""Setting up a stock in the browser."""
