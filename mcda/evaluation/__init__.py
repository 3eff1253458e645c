"""Fitting with evidence: held-out rows, cross-validation and shuffled labels."""

from mcda.evaluation.assessment import Assessment, assess
from mcda.evaluation.comparison import compare, ranking
from mcda.evaluation.doubts import audit
from mcda.evaluation.study import Picture, Study

__all__ = ["Assessment", "Picture", "Study", "assess", "audit", "compare", "ranking"]
