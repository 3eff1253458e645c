import io
import zipfile

import numpy as np
from PIL import Image

import mcda


def dataset(X, y, **fields):
    labels = {"y": y, "label_names": [f"tag{k}" for k in range(y.shape[1])]} if y.ndim == 2 else {"y": y.astype(str)}
    names = [f"x{i}" for i in range(X.shape[1])]
    return mcda.Dataset(X=X, ids=np.arange(len(X)).astype(str), feature_names=names, **labels, **fields)


def picture(seed, size=(120, 90), stripes=0):
    """A smooth colour picture with stripes that run one of several ways."""
    rng = np.random.default_rng(seed)
    coarse = Image.fromarray(rng.integers(0, 256, (5, 6, 3), dtype=np.uint8)).resize(size, Image.Resampling.BICUBIC)
    y, x = np.mgrid[: size[1], : size[0]]
    waves = np.sin((x * np.cos(stripes) + y * np.sin(stripes)) / 3 + rng.uniform(0, 6))
    return Image.fromarray((0.7 * np.asarray(coarse) + 38 * (1 + waves[..., None])).astype(np.uint8))


def encoded(image, format="PNG", **options):
    packed = io.BytesIO()
    image.save(packed, format, **options)
    return packed.getvalue()


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def image_files(classes=("cat", "dog", "owl"), each=8, pattern="{name}/{i}.png"):
    return {
        pattern.format(name=name, i=i): encoded(picture(100 * k + i, stripes=k))
        for k, name in enumerate(classes)
        for i in range(each)
    }


def table_csv(X, y, names=None):
    header = ",".join([*(names or (f"x{i}" for i in range(X.shape[1]))), "label"])
    return "\n".join(
        [header, *(",".join([*map(repr, row), str(label)]) for row, label in zip(X.tolist(), y, strict=True))]
    )


def noted(data, *phrases):
    return any(all(phrase in note for phrase in phrases) for note in data.notes)
