"""Estimators on one base class, and the registry that pages and command line read."""
