"""Cross-validate methods and write their ranking as CSV."""

import argparse

from mcda.cli.flags import input_flags, load_input, positive
from mcda.cli.output import say, say_notes, write_csv
from mcda.evaluation import compare, ranking
from mcda.evaluation.comparison import Outcome
from mcda.evaluation.evidence import data_cautions, ranking_verdict
from mcda.export import csv_files
from mcda.methods.registry import method_named


def add_flags(parser: argparse.ArgumentParser) -> None:
    input_flags(parser)
    parser.add_argument("--methods", nargs="+", metavar="NAME", help="default: all for this kind of labels")
    parser.add_argument("--slow", action="store_true", help="add PLS-DA, KernelMCDA, t-SNE and the map")
    parser.add_argument("--dims", type=positive(int), metavar="N", help="default: classes - 1")
    parser.add_argument("--wide", action="store_true", help="tune over the paper's range, 1e-10 to 1e10")
    parser.add_argument("--jobs", type=positive(int), metavar="N", help="folds to run at once")


def run(arguments: argparse.Namespace) -> None:
    methods = [method_named(name).key for names in arguments.methods or () for name in names.split(",")]
    options = {"standardise": arguments.standardise, "wide": arguments.wide, "n_jobs": arguments.jobs}
    outcomes: list[Outcome] = []
    data = load_input(arguments)
    for outcome in compare(data, methods, arguments.dims, slow=arguments.slow, **options):
        if not outcomes or outcomes[-1].fold != outcome.fold:
            say(f"fold {outcome.fold + 1}")
        outcomes.append(outcome)
    standings = ranking(outcomes, None)
    say_notes([ranking_verdict(standings, data), *data_cautions(data)])
    write_csv(arguments, csv_files.records_csv(csv_files.ranking_records(standings)))
