"""What a new installation can show: one simulated river and six real stocks."""
