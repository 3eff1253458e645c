"""MCDA on the features of a kernel."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar, Self

from mcda.core.kernel import Nystroem, choose_landmarks
from mcda.core.placement import Curved
from mcda.core.training import Training
from mcda.methods.base import Reducer
from mcda.methods.harmonic_cv import MCDACV
from mcda.methods.validation import require_number, seed_of, with_groups


class KernelMCDA(Reducer):
    """`MCDACV` on Nystroem features of the kernel exp(-g |x - x'|^2), so that its axes can bend.

    Its fitted rows look tighter than new ones will. For a picture of the fitted rows, use `MCDAMap`.

    Parameters
    ----------
    n_components : int, default=2
    n_landmarks : int, default=1000
        Training rows that the kernel is measured against. The fitted estimator contains them.
    kernel_scale : float, default=1.0
        g, times the median squared distance between rows.
    cv : int, default=3
        Folds for choosing gamma.
    n_jobs : int, default=None
    random_state : int, RandomState or None, default=0

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    gamma_scale_ : float
    cv_scores_ : ndarray of shape (7, n_folds)

    Examples
    --------
    >>> from sklearn.datasets import make_circles
    >>> X, y = make_circles(100, factor=0.3, noise=0.03, random_state=0)
    >>> radius = KernelMCDA(1).fit_transform(X, y).ravel()
    >>> bool(radius[y == 0].max() < radius[y == 1].min() or radius[y == 1].max() < radius[y == 0].min())
    True
    """

    _multilabel = True
    __metadata_request__fit: ClassVar = {"groups": True}

    def __init__(
        self,
        n_components: int = 2,
        *,
        n_landmarks: int = 1000,
        kernel_scale: float = 1.0,
        cv: int = 3,
        n_jobs: int | None = None,
        random_state: Any = 0,
    ) -> None:
        self.n_components = n_components
        self.n_landmarks = n_landmarks
        self.kernel_scale = kernel_scale
        self.cv = cv
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, groups: Any = None) -> Self:
        """Choose gamma and fit. Rows with equal ``groups`` never fall on both sides of a fold."""
        return self.fit_training(with_groups(self._training(X, y, None), groups))

    def fit_training(self, training: Training, *, strict: bool = True) -> Self:
        self._admit(training)
        seed = seed_of(self.random_state)
        landmarks = training.X[choose_landmarks(len(training.X), self.n_landmarks, seed)]
        nystroem = Nystroem.of(landmarks, self.kernel_scale)
        linear = MCDACV(self.n_components, cv=self.cv, n_jobs=self.n_jobs, random_state=seed)
        linear.fit_training(replace(training, X=nystroem.features(training.X)), strict=strict)
        self.gamma_scale_, self.cv_scores_ = linear.gamma_scale_, linear.cv_scores_
        self.placement_ = Curved(nystroem.on_kernel(linear.placement_), nystroem.kernel)
        return self

    def _check_parameters(self) -> None:
        super()._check_parameters()
        require_number("n_landmarks", self.n_landmarks, 2, whole=True)
        require_number("kernel_scale", self.kernel_scale, 0, above=True)
