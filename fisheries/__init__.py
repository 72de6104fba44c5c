"""What was observed: stocks, sites, records, imports, and who may do what."""
