"""Open the app in a browser."""

import argparse

from mcda.cli.flags import positive
from mcda.samples import APP_FOLDER


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=positive(int), help="default: 8501, or the next free one")
    parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves the local network (default: this machine)")
    parser.add_argument("--no-browser", action="store_true")


def run(arguments: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    flags = [f"--server.address={arguments.host}", f"--server.headless={arguments.no_browser}"]
    flags += [f"--server.port={arguments.port}"] if arguments.port else []
    streamlit(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="mcda app")
