"""The ``mcda`` command. Results go to standard output, notes to standard error; bad input exits 2."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from mcda import __version__, exports
from mcda.errors import InputError, NotApplicableError
from mcda.evaluation import Study, compare, ranking
from mcda.evaluation.comparison import Outcome
from mcda.features import pretrained
from mcda.features.cache import DiskCache
from mcda.features.extractors import TITLES
from mcda.io.atomic import write_atomically
from mcda.io.dataset import Dataset
from mcda.io.files import Files
from mcda.io.options import CHOICES, Options
from mcda.loading import Features, Reader
from mcda.methods.registry import METHODS, method_named
from mcda.model import Model, load_model
from mcda.samples import APP_FOLDER


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            arguments.run(arguments)
    except (InputError, NotApplicableError) as error:
        setting = getattr(error, "setting", None)
        flag = f" (--{setting.replace('_', '-')})" if setting in vars(arguments) and setting else ""
        _say(f"error: {error}{flag}")
        return 2
    except BrokenPipeError:  # as in "mcda project ... | head"
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _app(arguments: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    flags = [f"--server.address={arguments.host}", f"--server.headless={arguments.no_browser}"]
    flags += [f"--server.port={arguments.port}"] if arguments.port else []
    streamlit(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="mcda app")


def _project(arguments: argparse.Namespace) -> None:
    method = method_named(arguments.method)
    parameters = {} if arguments.gamma_scale is None else {"gamma_scale": arguments.gamma_scale}
    if parameters and method.key != "mcda":
        raise InputError(f"Only MCDA has a gamma, and the method is {method.name}. Leave it out.", "gamma_scale")
    data = _load(arguments)
    hold_out = data.held_out is not None if arguments.hold_out is None else arguments.hold_out
    study = Study(data, standardise=arguments.standardise, hold_out=hold_out)
    if arguments.dims > max(data.X.shape[1], 2):
        raise InputError(f"{data.name} has {data.X.shape[1]} features. Ask for at most that many dimensions.", "dims")
    picture = study.picture(method.key, arguments.dims, **parameters)

    _notes(study.notes)
    if study.standardise:
        _say("note: Columns are standardised (--no-standardise turns this off).")
    if picture.own_axes < arguments.dims:
        _say(f"note: {method.name} has {picture.own_axes} of the {arguments.dims} axes; the rest are principal axes.")
    for name, value in picture.fit.parameters.items() if not parameters else ():
        _say(f"note: Cross-validation chose {name} = {value:g}.")
    if picture.accuracy is None:
        _say("note: Every labelled row was fitted, so the picture is untested (--hold-out tests it).")
    else:
        _say(f"note: 3-NN accuracy on {len(picture.correct):,} held-out rows: {picture.accuracy:.3f}.")

    if arguments.plot:
        from mcda.plots.projection import side_by_side, standalone_html

        _write(arguments.plot, standalone_html(side_by_side(study, [picture])))
    if arguments.save_model:
        _write(arguments.save_model, Model.of(study, picture).to_bytes())
    _write(arguments.output, exports.coordinates_csv(data.ids, data.label_text, picture.coordinates))


def _apply(arguments: argparse.Namespace) -> None:
    model = load_model(arguments.model)
    reader = _reader(arguments, model.features(arguments.weights))
    data = model.read_from(reader, _options(arguments), arguments.weights)
    _notes(data.notes)
    _write(arguments.output, exports.coordinates_csv(data.ids, model.predict(data), model.transform(data)))


def _compare(arguments: argparse.Namespace) -> None:
    methods = [method_named(name).key for names in arguments.methods or () for name in names.split(",")]
    options = {"standardise": arguments.standardise, "wide": arguments.wide, "n_jobs": arguments.jobs}
    outcomes: list[Outcome] = []
    for outcome in compare(_load(arguments), methods, arguments.dims, **options):
        if not outcomes or outcomes[-1].fold != outcome.fold:
            _say(f"fold {outcome.fold + 1}")
        outcomes.append(outcome)
    _write(arguments.output, exports.records_csv(exports.ranking_records(ranking(outcomes))))


def _options(arguments: argparse.Namespace) -> Options:
    given = {f.name: value for f in fields(Options) if (value := getattr(arguments, f.name, None)) is not None}
    if "label" in given:
        given["label"] = given["label"][0] if len(given["label"]) == 1 else tuple(given["label"])
    given |= {name: tuple(given[name]) for name in ("columns", "exclude") if name in given}
    if given.get("tags") == "none":
        given["tags"] = False
    return Options(**given)


def _reader(arguments: argparse.Namespace, features: Features) -> Reader:
    files = Files.at(arguments.input, getattr(arguments, "label_file", None))
    if files.images and features.name == "dinov2" and pretrained.needs_download(features.weights, features.revision):
        _say(f"note: Downloading {pretrained.MODEL} ({pretrained.DOWNLOAD_MB} MB) from huggingface.co, once.")

    def progress(done: int, total: int) -> None:
        print(f"{done:,} of {total:,} images", end="\r" if done < total else "\n", file=sys.stderr)

    return Reader(files, progress if sys.stderr.isatty() else None, DiskCache())


def _load(arguments: argparse.Namespace) -> Dataset:
    features = Features(arguments.features, arguments.size, arguments.weights)
    data = _reader(arguments, features).dataset(_options(arguments), features)
    _notes(data.notes)
    return data


def _say(message: str) -> None:
    # A file's name must not be able to send commands to the terminal.
    print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", message), file=sys.stderr)


def _notes(notes: Iterable[str]) -> None:
    for note in notes:
        _say(f"note: {note}")


def _write(path: str | None, content: str | bytes) -> None:
    content = content.encode() if isinstance(content, str) else content
    if path in (None, "-"):
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
        return
    try:
        write_atomically(str(path), content)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Choose another place.") from error


def _positive(kind: type) -> Any:
    def parse(text: str) -> Any:
        if not 0 < (value := kind(text)) < float("inf"):
            raise argparse.ArgumentTypeError(f"must be above zero, not {text}")
        return value

    parse.__name__ = "number"
    return parse


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mcda", description="Supervised projections, with their evidence.")
    parser.add_argument("--version", action="version", version=f"mcda-explorer {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    switch = argparse.BooleanOptionalAction

    def command(run: Any, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(run.__name__[1:], help=summary, description=summary)
        sub.set_defaults(run=run)
        return sub

    app = command(_app, "open the app in a browser")
    app.add_argument("--port", type=_positive(int), help="default: 8501, or the next free one")
    app.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves the local network (default: this machine)")
    app.add_argument("--no-browser", action="store_true")

    project = command(_project, "fit one method and write id,label,dim1,dim2,... as CSV")
    apply = command(_apply, "place new data in a saved picture; the label written is the predicted class")
    apply.add_argument("model", metavar="MODEL")
    comparing = command(_compare, "cross-validate methods and write their ranking as CSV")
    for sub in (project, apply, comparing):
        sub.add_argument("input", metavar="INPUT", nargs="+", help="a table, a folder of images, a zip, or images")
        sub.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
        _reading_flags(sub, labelled=sub is not apply)
    for sub in (project, comparing):
        sub.add_argument("--standardise", action=switch, help="default: if the columns' scales differ widely")

    project.add_argument("--method", default="mcda", help=f"{', '.join(METHODS)} (default: mcda)")
    project.add_argument("--dims", type=_positive(int), default=2, metavar="N")
    project.add_argument("--gamma-scale", type=_positive(float), metavar="X", help="default: cross-validated")
    project.add_argument("--hold-out", action=switch, help="test on a quarter of the rows (default: on a test folder)")
    project.add_argument("--plot", metavar="FILE.html")
    project.add_argument("--save-model", metavar="FILE")
    comparing.add_argument("--methods", nargs="+", metavar="NAME", help="default: all for this kind of labels")
    comparing.add_argument("--dims", type=_positive(int), metavar="N", help="default: classes - 1")
    comparing.add_argument("--wide", action="store_true", help="tune over the paper's range, 1e-10 to 1e10")
    comparing.add_argument("--jobs", type=_positive(int), metavar="N", help="folds to run at once")
    return parser


def _reading_flags(parser: argparse.ArgumentParser, *, labelled: bool) -> None:
    add = parser.add_argument_group("reading (guessed where not given)").add_argument
    if labelled:
        add("--label", action="append", metavar="COL", help="name or number from 1; repeat it for 0/1 columns")
        add("--label-file", metavar="FILE", help="a table of labels, or Mulan's XML")
        add("--join", choices=CHOICES["join"], help="how the label file is matched to the samples")
        add("--tags", metavar="MARK", help="what separates several labels in one cell, or none")
        add("--merge-case", action="store_true", help="treat Cat and cat as one class")
        add("--group", metavar="COL", help="rows that share this value stay on one side of every split")
        add("--columns", nargs="+", metavar="COL", help="the feature columns")
        add("--exclude", nargs="+", metavar="COL", help="columns to leave out")
        add("--features", choices=list(TITLES), default="hog", help="for images (default: hog)")
        add("--size", choices=list(pretrained.SIZES), default="fast", help="for dinov2 (default: fast)")
        add("--classes-from", choices=CHOICES["classes_from"], help="for images")
        add("--no-split-folders", dest="split_folders", action="store_false", help="ignore train/ and test/")
    add("--weights", metavar="FOLDER", help="local weights for dinov2, instead of the download")
    add("--id-column", metavar="COL")
    add("--missing", choices=CHOICES["missing"], help="default: fill from the training rows")
    add("--encoding", metavar="NAME")
    add("--separator", metavar="MARK", help="a character, or tab or spaces")
    add("--decimal", choices=CHOICES["decimal"], metavar="MARK", help=". or ,")
    add("--header", action=argparse.BooleanOptionalAction)
    add("--skip-rows", type=int, metavar="N", help="lines above the table")
    add("--samples", choices=CHOICES["samples"], help="whether a sample is a row or a column")
    add("--sheet", metavar="NAME", help="of an xlsx file")
    add("--view", metavar="NAME", help="the matrix of a .mat or .npz file; a name, or a number from 1")
