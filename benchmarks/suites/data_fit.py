"""asv suites for fits to data. `versus_pwlf.py` makes the comparison with pwlf."""

import numpy as np

import fastsam
from benchmarks import data_sets


def _data(family, points):
    return getattr(data_sets, family)(np.random.default_rng(0), points)


class LeastSquares:
    params = (("log", "heavy_tails"), (4, 9))
    param_names = ("family", "segments")

    def setup(self, family, segments):
        self.model = fastsam.pwlf.PiecewiseLinFit(*_data(family, 1000))
        self.model.fit(segments)

    def time_fit(self, family, segments):
        self.model.fit(segments)

    def track_sum_of_squares(self, family, segments):
        return float(self.model.ssr)


class MillionPoints:
    def setup(self):
        fastsam.fit(*_data("log", 1000), n=4)
        self.data = _data("noisy_polyline", 1_000_000)

    def time_fit(self):
        fastsam.pwlf.PiecewiseLinFit(*self.data).fit(15)

    def peakmem_fit(self):
        self.time_fit()


class FewestPieces:
    params = ("free", "interpolate")
    param_names = ("kind",)

    def setup(self, kind):
        self.data = _data("random_walk", 100_000)
        self.pieces = fastsam.fit(*self.data, tol=5, kind=kind).pieces

    def time_fit(self, kind):
        fastsam.fit(*self.data, tol=5, kind=kind)

    def track_pieces(self, kind):
        return self.pieces
