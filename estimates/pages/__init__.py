"""The pages that show stored Results."""
