"""What a column's values say about it: labels, categories, running text, dates or row numbers."""

import re
from collections import Counter

import numpy as np

from mcda._typing import Array
from mcda.data.cells import BLANK, NUMBER, TEXT, Cells
from mcda.data.vocabulary import words

_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?[- ][A-Za-z]{3,9}[- ]\d{2,4}"
    r"|[A-Za-z]{3,9}\.? \d\d?,? \d{4})([ T].*)?|\d\d?:\d\d(:\d\d)?"
)


def is_mostly_text(line: Cells) -> bool:
    return bool((line.kinds == TEXT).sum() > (line.kinds == NUMBER).sum() / 4)


def looks_like_labels(line: Cells) -> bool:
    """Whether a row or a column holds a few values over and over, as labels do."""
    line = line[line.kinds != BLANK]
    if is_mostly_text(line):
        text = line.text()
        repeats = sum(times for times in Counter(text).values() if times > 1)
        return len(set(text)) > 1 and repeats >= len(text) / 2 and not is_date("", line)
    distinct = np.unique(line.numbers[line.kinds == NUMBER])
    n_classes = len(distinct) + len(set(line[line.kinds != NUMBER].text()))  # "NA" may be a class
    if not 2 <= n_classes <= len(line) / 2 or (distinct % 1).any():
        return False
    return bool(len(distinct) <= np.sqrt(len(line)) / 2 or np.ptp(distinct) < 1.25 * len(distinct))


def is_date(name: str, column: Cells) -> bool:
    if is_mostly_text(column):
        sample = column[column.kinds == TEXT][:50].text()
        return sum(bool(_DATE.fullmatch(value)) for value in sample) > 0.8 * len(sample)
    values, parts = column.numbers[column.kinds == NUMBER], set(words(name))
    if parts & {"date", "datetime", "timestamp", "datum"}:
        return True
    if not len(values):
        return False
    low, high = values.min(), values.max()
    since_1970 = any(1e9 * unit < low and high < 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9))
    if since_1970 and parts & {"time", "ts", "at", "epoch", "created", "modified", "unix"}:
        return True
    if (values % 1).any():
        return False
    if low > 19e6 and high < 21e6:  # 20240131
        return bool(((values // 100 % 100 <= 12) & (values % 100 <= 31)).all())
    return bool(("year" in parts and low >= 1800 and high <= 2200) or ("time" in parts and low > 1e9))


def row_numbers(numbers: Array) -> Array:
    """Which columns count the rows: in order, starting afresh for each class, with gaps, or shuffled."""
    n = len(numbers)
    found = np.zeros(numbers.shape[1], dtype=bool)
    if n < 4:
        return found
    start = numbers[:20]
    whole = ~(start % 1 > 0).any(axis=0) & (np.fmax.reduce(start) > np.fmin.reduce(start))
    moving = (np.diff(start[:4], axis=0) != 0).all(axis=0) | ~(np.diff(start, axis=0) < 0).any(axis=0)
    for column in np.flatnonzero(whole & moving):
        values = numbers[:, column]
        values = values[~np.isnan(values)]
        if len(values) < 0.9 * n or (values % 1).any():
            continue
        steps = np.diff(values)
        counts = max((steps == 1).mean(), (steps == -1).mean()) >= (0.75 if n >= 8 else 1)
        sorted_ids = n >= 20 and (steps > 0).all()
        shuffled = n >= 12 and np.ptp(values) == n - 1 and (np.diff(np.sort(values)) == 1).all()
        replicates = values[0] in (0, 1) and values[-1] >= max(10, n / 10) and np.isin(steps, (0, 1)).all()
        found[column] = counts or sorted_ids or shuffled or replicates
    if n >= 20:  # a clock that ticks once a row
        for column in np.flatnonzero(np.isclose(start[2] - start[1], start[1] - start[0]) & (start[1] != start[0])):
            steps = np.diff(numbers[:, column])
            found[column] |= np.allclose(steps, steps[0], atol=0)
    return found


def looks_like_categories(column: Cells) -> bool:
    values = [value for value in column.text() if value]
    return 1 < len(set(values)) <= min(100, max(len(values) / 2, 2))


def looks_like_prose(column: Cells) -> bool:
    sample = [value for value in column[:200].text() if value]
    lengths = [len(re.findall(r"[\u3040-\u9fff]|\S+", value)) for value in sample]
    return len(set(sample)) > len(sample) / 2 and bool(np.mean(lengths) >= 4.5)
