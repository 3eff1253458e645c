"""Write every labelled row as id,label,suggested,confidence, the most doubtful first."""

import argparse

import numpy as np

from mcda._text import count, listing
from mcda.cli.flags import input_flags, load_input
from mcda.cli.output import progress_line, say, write_csv
from mcda.evaluation import audit
from mcda.export import csv_files


def add_flags(parser: argparse.ArgumentParser) -> None:
    input_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    data = load_input(arguments)
    doubts = audit(data, standardise=arguments.standardise, progress=progress_line("per cent"))
    labels, untested = data.label_text[doubts.rows], np.isnan(doubts.confidence)
    differing = int(((labels != doubts.suggested) & ~untested).sum())
    say(
        f"note: Another class is likelier for {differing:,} of {count(len(labels), 'labelled row')}. "
        "That marks a wrong label or a hard case: look before you change one."
    )
    if untested.any():
        names = listing(dict.fromkeys(labels[untested]))
        say(f"note: Listed last, without a confidence, as their class is a single row or group: {names}.")
    write_csv(arguments, csv_files.doubts_csv(data, doubts))
