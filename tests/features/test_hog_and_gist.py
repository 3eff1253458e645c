import numpy as np
import pytest
from skimage import data, feature, transform

from mcda.features import gist, hog

RNG = np.random.default_rng(0)
PHOTOS = [data.camera(), data.coins(), data.horse().astype(float), data.checkerboard(), data.text()]
BATCHES = {
    "noise": RNG.random((9, 64, 80)),
    "photos": np.array([transform.resize(image, (64, 80)) for image in PHOTOS]),
    "few greys": RNG.integers(0, 3, (4, 64, 80)) / 255,
    "odd size": RNG.random((3, 50, 71)),
    "single precision": RNG.random((3, 64, 80), dtype=np.float32),
    "blank": np.ones((2, 64, 80)),
}


@pytest.mark.parametrize("images", BATCHES.values(), ids=BATCHES)
def test_hog_equals_scikit_images(images):
    expected = [feature.hog(image, 9, (16, 16), (2, 2), "L2-Hys") for image in images]
    np.testing.assert_allclose(hog(images), expected, atol=1e-5)


@pytest.mark.parametrize("images", [np.zeros((64, 80)), np.zeros((1, 20, 20)), np.full((1, 64, 80), np.nan)])
def test_hog_names_what_is_wrong_with_its_input(images):
    with pytest.raises(ValueError, match="images"):
        hog(images)


def grating(frequency, degrees, side=96):
    y, x = np.mgrid[:side, :side]
    angle = np.deg2rad(degrees)
    return 0.5 + 0.5 * np.sin(2 * np.pi * frequency * (x * np.cos(angle) + y * np.sin(angle)))


@pytest.mark.parametrize("scale", range(4))
def test_gist_finds_a_gratings_frequency_and_angle(scale):
    energy = gist([grating(0.3 / 2**scale, 22.5 * o) for o in range(8)]).reshape(8, 4, 8, 16).sum(axis=3)
    assert [np.unravel_index(one.argmax(), (4, 8)) for one in energy] == [(scale, o) for o in range(8)]


def test_gist_finds_where_the_grating_is():
    image = np.full((96, 96), 0.5)
    image[24:48, 72:] = grating(0.15, 0)[:24, :24]
    assert np.unravel_index(gist([image]).argmax(), (4, 8, 4, 4)) == (1, 0, 1, 3)
