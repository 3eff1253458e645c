"""What leaves the program: models, CSV files and scripts."""
