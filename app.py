"""MCDA Explorer. Start it with ``mcda app`` or ``streamlit run app.py``."""

from pages.parts.navigation import run

run()
