"""Drawing more points than a plot has pixels for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPaintDevice, QPainter, QTransform

# isort: split
import pyqtgraph as pg  # after PySide6, or it would take an installed PyQt

Values = NDArray[np.float64]
_SHAPES = {
    "o": ("01100", "11110", "11110", "01100"),
    "x": ("10001", "01010", "00100", "01010", "10001"),
    "t1": ("00100", "00100", "01110", "01110", "11111"),
    "t": ("11111", "01110", "01110", "00100", "00100"),
}
_SIZE = 5  # pixels, which no shape exceeds
_MOST_OUTLINES = 400  # symbols that a PNG draws one by one
_FINEST = 4000  # parts of the view's width and height


class Dots(pg.GraphicsObject):  # type: ignore[misc]
    """All of a plot's crowds, painted as one picture: a hundred times faster than symbols."""

    def __init__(self) -> None:
        super().__init__()
        self._layers: list[tuple[Values, Values, int, str]] = []
        self._bounds = np.array([[np.inf, -np.inf]] * 2)
        self.setZValue(-1)  # a crowd must not bury a line, or the few points that kept their symbols

    def add(self, x: Values, y: Values, colour: str, symbol: str = "o") -> None:
        """Finite points, in the view's own coordinates. A symbol that is not in _SHAPES becomes a dot."""
        self._layers.append((x, y, QColor(colour).rgba(), symbol if symbol in _SHAPES else "o"))
        for bounds, values in zip(self._bounds, (x, y), strict=True):
            bounds[:] = min(bounds[0], values.min()), max(bounds[1], values.max())
        self.informViewBoundsChanged()

    def getData(self) -> tuple[Values, Values]:
        x, y, *_ = zip(*self._layers, strict=True)
        return np.concatenate(x), np.concatenate(y)

    def dataBounds(self, axis: int, frac: float = 1.0, orthoRange: Any = None) -> list[float] | None:
        return self._bounds[axis].tolist() if self._layers else None

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()
        super().viewTransformChanged()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = painter.worldTransform()
        area = to_pixels.mapRect(self.boundingRect()).toAlignedRect().adjusted(-_SIZE, -_SIZE, _SIZE, _SIZE)
        height, width = area.height() + _SIZE, area.width() + _SIZE
        pixels = np.zeros(height * width, np.uint32)
        for x, y, colour, symbol in self._layers:
            columns = x * to_pixels.m11() + (to_pixels.dx() - area.left())
            rows = y * to_pixels.m22() + (to_pixels.dy() - area.top())
            seen = (columns >= 0) & (columns < area.width()) & (rows >= 0) & (rows < area.height())
            corners = (rows[seen].round() * width + columns[seen].round()).astype(np.intp)
            for down, across in np.argwhere([[mark == "1" for mark in line] for line in _SHAPES[symbol]]):
                pixels[down * width + across :][corners] = colour
        picture = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32).copy()
        painter.save()
        painter.setWorldTransform(QTransform())
        painter.drawImage(area.left() - _SIZE // 2, area.top() - _SIZE // 2, picture)
        painter.restore()


def sharpen_symbols(items: Iterable[Any], device: QPaintDevice) -> None:
    """For a saved plot: those made for the screen would be coarse little pictures."""
    scatters = [each for each in items if isinstance(each, pg.ScatterPlotItem)]
    stamped = isinstance(device, QImage) and sum(len(each.data) for each in scatters) > _MOST_OUTLINES
    for each in scatters:
        if stamped and len(each.data):  # drawn once at the picture's resolution, and copied to each point
            each.fragmentAtlas.setDevicePixelRatio(device.devicePixelRatio())
            each.fragmentAtlas.clear()
            each.data["sourceRect"] = 0
            each.updateSpots()
        else:
            each.setExportMode(True, {"antialias": True})


def thin_line(line: Any, view: QRectF) -> None:
    """For a picture of this view, drop the points that lie too near the one before to be seen."""
    x, y = line.getData()
    with np.errstate(all="ignore"):
        cells = np.floor([x * (_FINEST / view.width()), y * (_FINEST / view.height())])
    moves = (cells[:, 1:] != cells[:, :-1]).any(axis=0)  # as it does into and out of a gap
    kept = np.r_[True, moves]
    kept[np.r_[~np.isfinite(x[1:] + y[1:]), True]] = True
    line.setData(line.xData[kept], line.yData[kept])
