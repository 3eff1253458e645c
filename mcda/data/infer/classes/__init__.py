"""Step 2: each sample's label, from a column, a second file or its name."""
