"""The highest point of a quadratic in three variables, between five pairs of planes.

It lies inside, on a face or on an edge, so all of those are tried. The quadratic need not be concave,
and the two planes of a pair may be one and the same. The last axis of every array counts problems.
A point that lies downhill at first is passed over: a quadratic cannot be trusted across a valley.
"""

from itertools import combinations

import numpy as np

from ...core.values import Array

# The first three normals are the axes. The last has a lower plane only.
_PLANES = [(normal, side) for normal in range(5) for side in range(2)][:-1]
_PAIRS = list(combinations(range(5), 2))
_FIRST, _SECOND = np.array(_PAIRS).T
_EDGES = [(i, j) for i, j in combinations(range(len(_PLANES)), 2) if _PLANES[i][0] != _PLANES[j][0]]
_EDGE_PLANES = np.array(_EDGES).T
_EDGE_PAIR = np.array([_PAIRS.index((_PLANES[i][0], _PLANES[j][0])) for i, j in _EDGES])
_FACE_NORMAL = np.array([normal for normal, _ in _PLANES])
# Two edges that span the face of each normal.
_SPANS = [((0, 1), (0, 2)), ((0, 1), (1, 2)), ((0, 2), (1, 2)), ((0, 3), (2, 3)), ((0, 4), (1, 4))]
_FACE_PAIRS = np.array([[_PAIRS.index(pair) for pair in _SPANS[normal]] for normal in _FACE_NORMAL]).T
_SLACK = 1e-12


def highest(gradient: Array, hessian: Array, normals: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The y with low ≤ normals·y ≤ high that maximises gradient·y + y·hessian·y/2, and that maximum.

    `normals` is indexed by variable, pair of planes and problem. y = 0 must be allowed.
    """
    levels = np.array([low, high]).swapaxes(0, 1).reshape(10, -1)[:-1]
    along = _cross(normals[:, _FIRST], normals[:, _SECOND])
    slack = _SLACK * (1 + np.abs(levels[2:6]).max(axis=0))
    low, high = (low - slack)[:, None], (high + slack)[:, None]

    def curve(y: Array) -> Array:
        return np.einsum("ijn,jkn->ikn", hessian, y)

    slope = gradient[:, None]
    dual = along / _dot(along, along)
    point = _cross(normals[:, _SECOND], dual)[:, _EDGE_PAIR] * levels[_EDGE_PLANES[0]]
    point += _cross(dual, normals[:, _FIRST])[:, _EDGE_PAIR] * levels[_EDGE_PLANES[1]]
    curved = curve(along)
    at = np.einsum("icn,ikn->ckn", normals, point)
    rate = np.einsum("icn,ikn->ckn", normals, along)[:, _EDGE_PAIR]
    to_low, to_high = (low - at) / rate, (high - at) / rate
    least, most = np.minimum(to_low, to_high).max(axis=0), np.maximum(to_low, to_high).min(axis=0)
    direction, bend = along[:, _EDGE_PAIR], _dot(along, curved)[_EDGE_PAIR]
    tilted = _dot(slope, along)[_EDGE_PAIR]
    rise = tilted + _dot(point, curved[:, _EDGE_PAIR])
    uphill_end = np.where(tilted > 0, most, least)
    distance = np.where(bend < 0, np.minimum(np.maximum(-rise / bend, least), most), uphill_end)
    on_edges = point + direction * np.where(least <= most, distance, np.nan)

    point = (normals / _dot(normals, normals))[:, _FACE_NORMAL] * levels
    (u, v), (hu, hv) = along[:, _FACE_PAIRS].swapaxes(0, 1), curved[:, _FACE_PAIRS].swapaxes(0, 1)
    uu, uv, vv = _dot(u, hu), _dot(u, hv), _dot(v, hv)
    tilt = slope + curve(point)
    gu, gv = _dot(tilt, u), _dot(tilt, v)
    on_faces = point + (u * (uv * gv - vv * gu) + v * (uv * gu - uu * gv)) / (uu * vv - uv**2)

    adjugate = _cross(hessian[:, [1, 2, 0]], hessian[:, [2, 0, 1]])
    within = -_dot(adjugate, slope)[:, None] / _dot(adjugate[:, :1], hessian[:, :1])

    loose = np.concatenate([within, on_faces], axis=1)
    at = np.einsum("icn,ikn->ckn", normals, loose)
    loose = np.where(((low <= at) & (at <= high)).all(axis=0), loose, np.nan)
    tries = np.concatenate([np.zeros_like(within), loose, on_edges], axis=1)
    at_first = _dot(tries, slope)
    gains = at_first + _dot(tries, curve(tries)) / 2
    best, problem = (
        np.where(np.isfinite(gains) & (at_first >= 0), gains, -np.inf).argmax(axis=0),
        np.arange(gains.shape[1]),
    )
    return tries[:, best, problem], gains[best, problem]


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("i...,i...->...", a, b)


def _cross(a: Array, b: Array) -> Array:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])
