import numba.core.caching
import numpy as np

from lotframe import Vector
from lotframe.solver import kernel


def total(values: Vector, times: int) -> float:
    return values.sum() * times


def test_one_signature_takes_every_layout_and_needs_no_writable_folder(monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(numba.core.caching._CacheLocator, "ensure_cache_path", refuse)
    compiled = kernel(total)
    assert compiled(np.arange(4.0), 2) == 12
    assert compiled(np.arange(4.0)[::2], 1) == 2
    assert compiled(np.broadcast_to(1.0, 5), 1) == 5
