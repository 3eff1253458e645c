"""Place new data in a saved picture; the label written is the predicted class."""

import argparse

from mcda.cli.flags import input_flags, options_of, reader_of
from mcda.cli.output import say_notes, write_csv
from mcda.export import csv_files
from mcda.export.model import load_model


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    input_flags(parser, labelled=False)


def run(arguments: argparse.Namespace) -> None:
    model = load_model(arguments.model)
    reader = reader_of(arguments, model.features(arguments.weights))
    data = model.read_from(reader, options_of(arguments), arguments.weights)
    say_notes(data.notes)
    write_csv(arguments, csv_files.coordinates_csv(data.ids, model.predict(data), model.transform(data)))
