"""What a cell holds: a number, a limit, a list, a point on a scale, or nothing."""
