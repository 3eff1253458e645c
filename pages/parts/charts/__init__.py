"""Charts and cards, with the scripts that draw them in the browser."""
