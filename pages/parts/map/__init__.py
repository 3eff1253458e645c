"""The Map page: the fit, the component that draws it, and what is saved from it."""
