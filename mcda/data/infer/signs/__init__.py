"""What a whole row or column says about itself, by its values or by its names."""
