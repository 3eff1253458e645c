"""DINOv2, with the real weights where the extra is installed."""

import shutil

import numpy as np
import pytest
import skimage.data
from PIL import Image

import mcda
from mcda.evaluation import Study
from mcda.features import pretrained
from tests.helpers import encoded, picture, zipped

deep = pytest.mark.skipif(not pretrained.installed(), reason="needs the extra 'deep'")
PHOTOS = {
    "a/astronaut.png": Image.fromarray(skimage.data.astronaut()[:400]),
    "a/camera.png": Image.fromarray(skimage.data.camera()[:, :301]),
    "b/chelsea.png": Image.fromarray(skimage.data.chelsea()),
    "b/coffee.png": Image.fromarray(skimage.data.coffee()),
}
FILES = {name: encoded(image, compress_level=0) for name, image in PHOTOS.items()}


@pytest.fixture
def photos(write):
    return write("photos.zip", zipped(FILES))


def test_without_the_extra_the_error_gives_the_command(photos, monkeypatch):
    monkeypatch.setattr(pretrained, "installed", lambda: False)
    with pytest.raises(mcda.InputError, match=r'pip install "\.\[deep\]"'):
        mcda.load(photos, features="dinov2")


@deep
@pytest.mark.parametrize(("size", "resize", "crop"), [("best", 256, 224), ("fast", 128, 112)])
def test_features_equal_transformers_own_pipeline(photos, size, resize, crop):
    import transformers

    # The class that needs no torchvision has a suffix in later releases.
    kind = getattr(transformers, "BitImageProcessorPil", None) or transformers.BitImageProcessor
    processor = kind.from_pretrained(pretrained.MODEL, size={"shortest_edge": resize}, crop_size=crop)
    pipeline = transformers.pipeline(
        "image-feature-extraction", pretrained.MODEL, image_processor=processor, device="cpu"
    )
    expected = [pipeline(image, pool=True)[0] for image in PHOTOS.values()]
    np.testing.assert_allclose(mcda.load(photos, features="dinov2", size=size).X, expected, atol=2e-3)


@deep
def test_the_batch_size_does_not_matter_and_the_network_is_shared():
    batch = np.array([picture(seed, (112, 112)) for seed in range(5)])
    network = pretrained.network()
    np.testing.assert_allclose(network.embed(batch), [network.embed(one[None])[0] for one in batch], atol=1e-3)
    assert pretrained.network() is network


@deep
def test_added_photos_alone_are_computed(photos, write, monkeypatch):
    first = mcda.load(photos, features="dinov2")
    sizes, embed = [], pretrained.Network.embed
    monkeypatch.setattr(pretrained.Network, "embed", lambda self, batch: sizes.append(len(batch)) or embed(self, batch))
    renamed = {f"z/{name}": content for name, content in FILES.items()}
    more = mcda.load(write("more.zip", zipped(renamed | {"z/c/new.png": encoded(picture(0))})), features="dinov2")
    assert sizes == [1]
    np.testing.assert_array_equal(more.X[:4], first.X)


@deep
def test_the_model_file_pins_the_weights_and_a_local_folder_serves(photos, tmp_path, monkeypatch):
    study = Study(mcda.load(photos, features="dinov2"))
    drawn = study.picture("pca")
    model = mcda.Model.from_bytes("m.npz", mcda.Model.of(study, drawn).to_bytes())
    assert (model.extractor["size"], len(model.extractor["revision"])) == ("fast", 40)
    monkeypatch.setenv("MCDA_CACHE_DIR", str(tmp_path / "another cache"))
    np.testing.assert_allclose(model.transform(model.read(photos)), drawn.coordinates, atol=1e-3)

    folder = shutil.copytree(pretrained._downloaded(None), tmp_path / "weights")
    np.testing.assert_allclose(model.transform(model.read(photos, weights=folder)), drawn.coordinates, atol=1e-3)
    model.extractor["sha256"] = "0" * 64
    with pytest.raises(mcda.InputError, match="not the weights"):
        model.read(photos, weights=folder)
    with pytest.raises(mcda.InputError, match=r"needs config\.json and model\.safetensors"):
        mcda.load(photos, features="dinov2", weights=tmp_path)


@deep
def test_weights_in_bfloat16(photos, tmp_path):
    import copy

    copy.deepcopy(pretrained.network().model).bfloat16().save_pretrained(tmp_path / "half")
    half = mcda.load(photos, features="dinov2", weights=tmp_path / "half")
    assert np.corrcoef(half.X.ravel(), mcda.load(photos, features="dinov2").X.ravel())[0, 1] > 0.99
