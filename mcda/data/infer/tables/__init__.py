"""Step 1: from a sheet as it was written to a table with a row for each sample."""
