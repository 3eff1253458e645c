"""The app's pages. As a regular package, this wins over any installed one of the same name."""
