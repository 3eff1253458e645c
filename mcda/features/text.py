"""Texts to numbers: TF-IDF, or the sentence encoder all-MiniLM-L6-v2 (Sentence Transformers, Apache-2.0)."""

import re
import threading
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from sklearn.feature_extraction.text import CountVectorizer, TfidfVectorizer
from sklearn.preprocessing import normalize

from mcda._text import shorten
from mcda._typing import Array
from mcda.errors import InputError
from mcda.features import pretrained

ENCODER, ENCODER_MB, ENCODER_WIDTH = "sentence-transformers/all-MiniLM-L6-v2", 91, 384
MOST_WORDS = 2000
# Chinese and Japanese have no spaces, so each of their characters is a word.
_WORD = r"[\u3040-\u9fff]|[^\W\u3040-\u9fff]{2,}"
_running = threading.Lock()


def vocabulary(texts: Sequence[str]) -> dict[str, float]:
    """The commonest words that occur in more than one text, each with its inverse document frequency."""
    try:
        fitted = TfidfVectorizer(token_pattern=_WORD, min_df=2, max_features=MOST_WORDS).fit(texts)
    except ValueError:
        return {}
    return dict(zip(fitted.get_feature_names_out().tolist(), fitted.idf_.tolist(), strict=True))


def tfidf(texts: Sequence[str], weights: dict[str, float]) -> Array:
    counts = CountVectorizer(token_pattern=_WORD, vocabulary=list(weights)).transform(texts).toarray()
    return normalize(counts * np.array(list(weights.values())))


def needs_download(revision: str | None = None) -> bool:
    from huggingface_hub import try_to_load_from_cache

    return not isinstance(try_to_load_from_cache(ENCODER, "model.safetensors", revision=revision), str)


def encoder_revision() -> str:
    """The Hub's commit of the weights, for a model file to pin."""
    return _encoder(None)[2]


@lru_cache(maxsize=1)
def _encoder(revision: str | None) -> tuple[Any, Any, str]:
    if not pretrained.installed():
        raise InputError(
            f"MiniLM is an optional extra. Install it with {pretrained.INSTALL} in the project's folder, "
            "or choose tfidf.",
            "text_features",
        )
    from huggingface_hub import try_to_load_from_cache
    from transformers import AutoTokenizer, BertModel
    from transformers.utils import logging

    logging.disable_progress_bar()
    options = {"revision": revision, "local_files_only": not needs_download(revision)}
    try:
        tokeniser = AutoTokenizer.from_pretrained(ENCODER, **options)
        model = BertModel.from_pretrained(ENCODER, use_safetensors=True, **options)
    except Exception as error:  # the Hub's client raises its own kinds, its HTTP library's and the system's
        raise InputError(
            f"{ENCODER} ({ENCODER_MB} MB) could not be downloaded from huggingface.co ({shorten(error, 80)}). "
            "Check the connection and try again, or choose tfidf.",
            "text_features",
        ) from error
    commit = re.search(r"[0-9a-f]{40}", str(try_to_load_from_cache(ENCODER, "model.safetensors", revision=revision)))
    return tokeniser, model.float().eval(), commit[0] if commit else ""


def embed(texts: Sequence[str], revision: str | None) -> Array:
    """The mean of the first 256 tokens' vectors, at unit length, as the encoder was trained."""
    tokeniser, model, _ = _encoder(None if revision == encoder_revision() else revision)
    import torch

    X, order = np.empty((len(texts), ENCODER_WIDTH)), np.argsort([len(text) for text in texts])
    for rows in np.split(order, range(32, len(order), 32)):  # texts of like length need little padding
        with _running, torch.inference_mode():
            tokens = tokeniser(
                [texts[row] for row in rows], padding=True, truncation=True, max_length=256, return_tensors="pt"
            )
            X[rows] = (model(**tokens).last_hidden_state * tokens["attention_mask"][..., None]).sum(dim=1).numpy()
    return normalize(X)
