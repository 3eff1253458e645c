"""The image itself, small and grey."""

from mcda.features.extractor import Extractor, Features, grid_names


def extractor(choice: Features) -> Extractor:
    names = grid_names("pixel_y{}_x{}", 32, 32)
    return Extractor({"name": "pixels"}, (32, 32), lambda batch: batch.reshape(len(batch), -1) / 255, names)
