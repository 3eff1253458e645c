import numpy as np
import pytest

from mcda.data.infer import column_signs, feature_rules
from mcda.data.infer.feature_rules import Survey
from mcda.data.infer.labels import Labels
from mcda.data.table import Table
from tests.data.infer.test_rules import cells

NAMES = ["mass", "note", "key", "patient_id", "n", "when", "code"]
CELLS = cells(" ".join(f"{i * 7 % 5}.5,t{i},{i}.25,{i * 7 % 5},{i},2024010{i % 9 + 1},{i % 2}" for i in range(12)))
EXPECTED = {
    feature_rules.holds_no_numbers: ("note", "text"),
    feature_rules.names_the_rows: ("key", "an id"),
    feature_rules.named_as_an_id: ("patient_id", "an id"),
    feature_rules.counts_the_rows: ("n", "a row number"),
    feature_rules.holds_dates_as_numbers: ("when", "a date"),
    feature_rules.copies_the_label: ("code", "a copy of the label"),
}


@pytest.mark.parametrize("rule", feature_rules.RULES)
def test_a_rule_takes_its_column_and_leaves_a_measurement(rule):
    labels = Labels(np.array(["a", "b"] * 6, dtype=object))
    survey = Survey(Table("t", NAMES, CELLS, np.arange(12)), labels, [2], column_signs.row_numbers(CELLS.numbers))
    name, reason = EXPECTED[rule]
    assert (rule(survey, NAMES.index(name)), rule(survey, 0)) == (reason, None)
