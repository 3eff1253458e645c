"""The lessons' data, as seeded functions that return a `Dataset`.

>>> import mcda
>>> data = colliding_classes(4)
>>> mcda.NLDA(2).fit_transform(data.X, data.y).shape
(40, 2)
"""

from mcda.lessons.data import colliding_classes, correlated_classes, digit_classes, gaussian_classes

__all__ = ["colliding_classes", "correlated_classes", "digit_classes", "gaussian_classes"]
