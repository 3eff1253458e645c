"""Cells to columns with roles. Nothing here sees a file's bytes."""
