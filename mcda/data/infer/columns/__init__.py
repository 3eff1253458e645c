"""Step 3: a role for every column, and from those the features."""
