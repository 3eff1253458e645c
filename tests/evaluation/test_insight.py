import numpy as np
from scipy.spatial import procrustes

import mcda
from mcda.evaluation import Study
from mcda.evaluation.insight import gamma_path
from mcda.samples import SAMPLES


def test_the_sliders_path_passes_through_the_fits_at_each_gamma():
    study, scales = Study(mcda.load(SAMPLES["wine"].path)), [0.1, 1.0, 10.0, 100.0, 1000.0]
    path = gamma_path(study, study.picture("mcda", gamma_scale=10.0), scales, np.arange(178))
    for frame, scale in zip(path, scales, strict=True):
        assert procrustes(frame, study.picture("mcda", gamma_scale=scale).coordinates)[2] < 1e-3
    assert procrustes(path[0], path[-1])[2] > 0.02
