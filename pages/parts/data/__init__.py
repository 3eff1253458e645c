"""The choice of data and of how to read it, which the pages share."""
