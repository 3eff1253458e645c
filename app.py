"""MCDA Explorer. Start it with ``mcda app`` or ``streamlit run app.py``."""

from pages.parts.shell.navigation import run

run()
