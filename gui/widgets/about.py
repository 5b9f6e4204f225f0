"""The panel that says where a result comes from."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QVBoxLayout, QWidget

from tieline.gui.widgets.labels import Label


class AboutPanel(QWidget):
    """Headings, each above its plain text. Every line of the text is a paragraph."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.entries: Sequence[tuple[str, str]] = ()
        self._labels: list[Label] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(3)

    def show_entries(self, entries: Sequence[tuple[str, str]]) -> None:
        if entries == self.entries:
            return
        for label in self._labels:
            label.hide()
            label.deleteLater()
        self.entries, self._labels = entries, []
        for heading, text in entries:
            self._labels.append(Label(heading, "heading"))
            self._labels[-1].setContentsMargins(0, 6, 0, 0)
            self._labels += [Label(paragraph, "muted") for paragraph in text.splitlines()]
        for label in self._labels:
            self._layout.addWidget(label)
            label.show()  # now, or one frame is drawn before the column has grown to hold it
