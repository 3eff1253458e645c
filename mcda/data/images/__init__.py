"""Image files to rows of features, and their folders to classes and splits."""
