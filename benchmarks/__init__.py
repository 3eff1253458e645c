"""Measurements. Run them with ``python -m benchmarks DATA``; docs/benchmarks.md says what DATA holds."""
