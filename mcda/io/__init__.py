"""Files to datasets, and the model file."""
