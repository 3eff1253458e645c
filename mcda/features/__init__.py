"""Images to feature vectors. These functions take arrays; ``mcda.load`` applies them to files."""

from mcda.features.gabor import gist
from mcda.features.gradients import hog

__all__ = ["gist", "hog"]
