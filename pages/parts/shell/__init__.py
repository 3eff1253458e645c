"""What every page stands on: the menu, a visitor's state, links, and users' text."""
