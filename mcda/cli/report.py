"""Write one offline web page with the pictures, the evidence, the features and the doubtful labels."""

import argparse

from mcda.cli.flags import input_flags, load_input
from mcda.cli.output import say, write
from mcda.errors import InputError
from mcda.evaluation import Study
from mcda.evaluation.evidence import verdict
from mcda.methods.registry import first_screen, method_named


def add_flags(parser: argparse.ArgumentParser) -> None:
    input_flags(parser)
    parser.add_argument("--methods", nargs="+", metavar="NAME", help="default: those of the app's first screen")
    parser.add_argument("--ellipses", action="store_true", help="draw each class's 95%% ellipse")


def run(arguments: argparse.Namespace) -> None:
    from mcda.export.report import report_html
    from mcda.plots import Look

    methods = [method_named(name).key for names in arguments.methods or () for name in names.split(",")]
    study = Study(load_input(arguments), standardise=arguments.standardise)
    attempts = [
        study.attempt(method) for method in methods or first_screen(study.data.multilabel, labelled=study.has_labels)
    ]
    reasons = [reason for reason in attempts if isinstance(reason, str)]
    if not (pictures := [picture for picture in attempts if not isinstance(picture, str)]):
        raise InputError(reasons[0], "methods")
    study.notes += reasons
    say(f"note: {verdict(study, pictures)}")
    write(arguments.output, report_html(study, pictures, Look(ellipses=arguments.ellipses)))
