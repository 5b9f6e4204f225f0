"""Labels that show any text as text, and follow the theme."""

from __future__ import annotations

import html
from typing import Literal

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from tieline.gui import theme

Tone = Literal["plain", "heading", "title", "muted", "error", "note"]


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup that shows the text as it is."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


def point_count(count: int) -> str:
    return f"{count:,} point{'s' * (count != 1)}"


def menu_text(text: str) -> str:
    """Menus, tabs and buttons take a single & for a keyboard mnemonic."""
    return text.replace("&", "&&")


class Label(QLabel):
    """Wrapped, selectable plain text. An error or a note takes no room while it is empty."""

    def __init__(self, text: str = "", tone: Tone = "plain", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._tone = tone
        self._colours: theme.Colours | None = None
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        if tone in ("heading", "title"):
            font = self.font()
            font.setBold(True)
            font.setPointSizeF(font.pointSizeF() * (1.25 if tone == "title" else 1))
            self.setFont(font)
        if tone == "note":
            self.setAutoFillBackground(True)
            self.setContentsMargins(8, 5, 8, 5)
        self._recolour()
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text)
        # Showing a widget that has no parent yet would open it as a window.
        if self._tone in ("error", "note") and (not text or self.parentWidget()):
            self.setVisible(bool(text))

    def minimumSizeHint(self) -> QSize:
        # One long word, such as a path, must not push the window wider than the screen.
        return QSize(1, super().minimumSizeHint().height())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()
        super().changeEvent(event)

    def _recolour(self) -> None:
        colours = theme.colours((self.parentWidget() or self).palette())
        if colours is self._colours or self._tone not in ("muted", "error", "note"):
            return
        self._colours = colours
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(getattr(colours, self._tone)))
        if self._tone == "note":
            palette.setColor(QPalette.ColorRole.Window, QColor(colours.note_paper))
        self.setForegroundRole(QPalette.ColorRole.WindowText)
        self.setPalette(palette)
