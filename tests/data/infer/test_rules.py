"""Each rule of guessing, on a table that it is made for and on a plain one."""

import numpy as np
import pytest

from mcda.data.cells import Cells
from mcda.data.infer.tables import header, named_arrays, orientation, trimming
from mcda.data.infer.tables.hints import Hints
from mcda.data.table import Sheet

BODY = " ".join(f"{i % 3}.5,{i % 4}.1,{i % 2}.7,{i % 5}.2" for i in range(10))
NO_HINTS = Hints()


def cells(text):
    return Cells.of_rows("t", (line.split(",") for line in text.split()), [], ".")


def sheet(text):
    lines = text.split()
    return Sheet("t", cells(text), np.arange(len(lines)) + 1, [], np.array([line.count(",") + 1 for line in lines]))


HEADERS = {
    header.holds_expected_names: ("x,1,2,3 " + BODY, Hints(frozenset("x"))),
    header.text_above_numbers: ("a,b,c,d " + BODY, NO_HINTS),
    header.counts_from_zero: ("0,1,2,3 " + BODY, NO_HINTS),
    header.names_a_label_or_an_id: ("7,class 1,p 2,q", NO_HINTS),
    header.stands_out_without_numbers: ("colour,size red,big red,big tan,wee tan,wee", NO_HINTS),
    header.numbers_unlike_their_columns: ("400.5,410.5,420.5,430.5 " + BODY, NO_HINTS),
    header.numbers_in_order: (",1,2,3 " + BODY, NO_HINTS),
}


@pytest.mark.parametrize("rule", header.RULES)
def test_a_rule_for_the_header(rule):
    text, hints = HEADERS[rule]
    assert rule(header.FirstRow(cells(text), hints))
    assert not rule(header.FirstRow(cells(BODY), NO_HINTS))


GENES = " g1,.1,.2,.3,.4,.5,.6 g2,.6,.2,.3,.1,.5,.9"
WAYS = {
    orientation.gene_coordinates_in_columns: ("Geneid,Chr,Start,End,a,b,c,d g,X,1,9,3,4,5,6", NO_HINTS, "columns"),
    orientation.features_down_the_side: ("#OTU_ID,a,b,c,d,e,f" + GENES, NO_HINTS, "columns"),
    orientation.expected_names_run_down: ("n,a,b,c,d,e,f" + GENES, Hints(frozenset(["g1", "g2"])), "columns"),
    orientation.too_small_to_turn: ("1,2 3,4", NO_HINTS, "rows"),
    orientation.where_an_expected_name_stands: ("n,a,b,c,d,e,f" + GENES, Hints(frozenset("b")), "rows"),
    orientation.known_samples_run_across: ("n,a,b,c,d,e,f" + GENES, Hints(samples=frozenset("abc")), "columns"),
    orientation.as_many_as_there_are_labels: (BODY, Hints(n_samples=4), "columns"),
    orientation.column_named_as_label: ("x,class 1,a 2,b 3,a 4,b", NO_HINTS, "rows"),
    orientation.flag_after_every_sample: ("1,call,2,call,3,call 5,A,6,P,7,A 8,P,2,P,3,A", NO_HINTS, "columns"),
    orientation.row_named_as_label: ("class,a,b,a,b,a,b" + GENES, NO_HINTS, "columns"),
    orientation.class_numbers_in_runs_on_top: ("1,1,2,2,3,3 .1,.2,.3,.4,.5,.6", NO_HINTS, "columns"),
    orientation.class_names_on_top: ("gene,ctl,ctl,ctl,trt,trt,trt" + GENES, NO_HINTS, "columns"),
    orientation.labels_in_a_column: ("x,k .1,a .2,b .3,a .4,b", NO_HINTS, "rows"),
    orientation.labels_in_a_top_row: ("n,a,b,a,b,a,b" + GENES, NO_HINTS, "columns"),
}


@pytest.mark.parametrize("rule", orientation.RULES)
def test_a_rule_for_the_orientation(rule):
    text, hints, way = WAYS[rule]
    assert rule(cells(text), hints) == way
    assert rule(cells(BODY), NO_HINTS) is None


def test_comments_titles_and_footnotes():
    lines = trimming.Lines.of(sheet(f"Results a,b,c,d {BODY} #rest {BODY} Source"), np.arange(24))
    comment = trimming.comments(lines)
    assert np.flatnonzero(comment).tolist() == [12]
    assert np.flatnonzero(trimming.titles(lines, comment)).tolist() == [0]
    assert np.flatnonzero(trimming.footnotes(lines, comment)).tolist() == [23]


@pytest.mark.parametrize(("foot", "rows"), [("Mean,1,1,1 SD,1,1,1", 2), ("Max,1,1,1", 0)])
def test_rows_named_as_statistics(foot, rows):
    assert trimming.rows_named_as_statistics(cells(f"{BODY} {foot}")) == rows


@pytest.mark.parametrize(("last", "is_sum"), [("6,15", True), ("6,14", False)])
def test_a_last_row_that_is_the_sum(last, is_sum):
    assert trimming.last_row_is_the_sum(cells(f"1,4 2,5 3,6 {last}"), np.ones(4, bool)) == is_sum


def test_a_lone_vector_is_a_sample_only_as_a_row_of_fractions():
    vectors = np.array([[0.5, 1]]), np.array([[0.0, 1]]), np.array([0.5, 1])
    assert [named_arrays.is_one_sample(vector) for vector in vectors] == [True, False, False]


def test_a_label_matrix_has_the_name_and_the_values():
    cases = ("Y", np.eye(3)), ("X", np.eye(3)), ("Y", 2 * np.eye(3))
    assert [named_arrays.is_label_matrix(*case) for case in cases] == [True, False, False]


def test_arrays_of_one_part_belong_together():
    assert [named_arrays.same_part(key, "x_train") for key in ("y_train", "y", "y_test")] == [True, True, False]
