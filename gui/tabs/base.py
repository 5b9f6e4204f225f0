"""What every tab shares: a form that is saved and undone, work in the background, errors and sources."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QSplitter, QVBoxLayout, QWidget

from tieline.gui.document import Document
from tieline.gui.jobs import Progress, Task
from tieline.gui.tabs.request import Request, Result
from tieline.gui.widgets.about import AboutPanel
from tieline.gui.widgets.form import Form
from tieline.gui.widgets.labels import Label
from tieline.gui.widgets.pickers import FluidPicker, InputField
from tieline.gui.widgets.progress import ProgressLine
from tieline.gui.widgets.table import TableView
from tieline.store.project import Project
from tieline.store.table import Table
from tieline.thermo.errors import TielineError

_TYPING_PAUSE_MS = 400
_NOTES_IN_BANNER = 3


class CalculationTab(QWidget):
    """A view of one of the project's calculations. A subclass writes `build`, `calculate` and `present`."""

    #: Asks for a new tab of this kind, with these settings in place of its first.
    tab_wanted = Signal(str, object)
    #: Asks for the tab of this name to come to the front.
    front_wanted = Signal(str)
    #: Fields that change only how a result is shown.
    view_keys: ClassVar[frozenset[str]] = frozenset()

    def __init__(self, document: Document, name: str = "") -> None:
        super().__init__()
        self.document, self.name = document, name
        self.result: Result | None = None
        self.task = Task(self)
        self.form = Form()
        self.about = AboutPanel()
        self.title = Label(tone="title")
        self.error = Label(tone="error")
        self.notes = Label(tone="note")
        self.progress = ProgressLine(self.task)
        self.resume_button = QPushButton("Calculate")
        self.results = QWidget()
        self.results_layout = QVBoxLayout(self.results)
        self.results_layout.setContentsMargins(0, 0, 0, 0)
        self._settings: Mapping[str, Any] | None = None
        self._due = True
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self.build()
        self._defaults = self.form.values()
        self._lay_out()
        self.form.set_units(document.units)
        self._pause.timeout.connect(self.recalculate)
        self.form.edited.connect(self._store)
        self.form.finished.connect(self._finish_edit)
        self.progress.appeared.connect(self._waiting)
        self.progress.cancelled.connect(self._cancelled)
        self.resume_button.clicked.connect(self.recalculate)
        document.units_changed.connect(self._follow_units)
        document.substances_changed.connect(self._outdate)

    # For subclasses

    def build(self) -> None:
        """Add fields with their first values to `self.form`, and views to `self.results_layout`."""
        raise NotImplementedError

    @staticmethod
    def calculate(request: Request) -> Result:
        """Runs in a worker, so it is static and sees no widget. Call `request.progress` as it goes."""
        raise NotImplementedError

    def present(self, result: Any) -> None:
        """Fill the views from what `calculate` returned."""
        raise NotImplementedError

    @classmethod
    def work(cls, request: Request, progress: Progress) -> Result:
        """Wraps `calculate`, for what a family of tabs does alike."""
        return cls.calculate(replace(request, progress=progress))

    def update_form(self) -> None:
        """Show, hide or grey out fields to suit the others' values."""

    def first_settings(self, fluid: str | None) -> dict[str, Any]:
        """Those of a new tab, given the fluid that the user last picked."""
        picked = {"fluid": fluid} if fluid and "fluid" in self._defaults else {}
        return {**self._defaults, **picked}

    def field_of(self, error: TielineError) -> str | None:
        """The key of the field that an error is about."""
        for key, field in self.form.fields.items():
            if isinstance(field, InputField) and field.quantity == error.field and not field.isHidden():
                return key
        return error.field

    def request_settings(self) -> dict[str, Any]:
        return {**(self._settings or {}), **self.form.values()}

    # For the window

    @property
    def busy(self) -> bool:
        return self.task.busy or self._pause.isActive()

    def show_settings(self, settings: Mapping[str, Any]) -> None:
        """Follow the project, whether this tab, Undo or a rename changed it."""
        before, self._settings = self._settings, settings
        if settings == before:
            return
        # A script's calculation that sets no limit or superheat has none, whatever a new tab starts with.
        empty = {key: None for key, field in self.form.fields.items() if getattr(field, "optional", False)}
        self.form.set_values({**self._defaults, **empty, **settings})
        for field in self.form.fields.values():
            if isinstance(field, InputField) and field.quantity != field.choice.value():
                field.set_value(field.value())
        self.update_form()
        changed = {
            key for key in {**(before or {}), **settings} if (before or {}).get(key) != settings.get(key)
        }
        if before is None or not changed <= self.view_keys:
            self._outdate()
        elif self.result:
            self.present(self.result)

    def table_to_save(self) -> Table | None:
        """The numbers that the project keeps with the settings."""
        return self.result.table if self.result else None

    def commit(self) -> None:
        """Take in a name that is typed but not yet entered."""
        for field in list(self.form.fields.values()):
            if isinstance(field, FluidPicker):
                field.commit()

    def recalculate(self) -> None:
        self._pause.stop()
        self._due = False
        self.update_form()
        self.error.setText("")
        self.resume_button.hide()
        if not self.form.check():
            self.task.cancel()
            self._show_nothing("No result")
            return
        document = self.document
        project = Project(document.project.snapshot())
        request = Request(
            self.request_settings(), project, document.units, Progress(), document.compiler, document.fluids
        )
        self.task.start(partial(self.work, request), self._show_result, self._show_error)

    def stop(self) -> None:
        self._pause.stop()
        for task in self.findChildren(Task):
            task.cancel()

    def showEvent(self, event: QShowEvent) -> None:
        if self._due and self._settings is not None:
            self._pause.start(0)
        super().showEvent(event)

    def _lay_out(self) -> None:
        side = QWidget()
        column = QVBoxLayout(side)
        column.addWidget(self.form)
        column.addWidget(self.about)
        column.addStretch(1)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(side)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setAutoFillBackground(False)
        scroller.viewport().setAutoFillBackground(False)
        width = 41 * self.fontMetrics().horizontalAdvance("0") + 10
        scroller.setMinimumWidth(side.minimumSizeHint().width() + 20)
        main = QWidget()
        column = QVBoxLayout(main)
        column.setContentsMargins(4, 8, 8, 8)
        heading = QHBoxLayout()
        heading.addWidget(self.title, 1)
        heading.addWidget(self.resume_button)
        column.addLayout(heading)
        for widget in (self.progress, self.error, self.notes):
            column.addWidget(widget)
        column.addWidget(self.results, 1)
        self.resume_button.hide()
        policy = self.results.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.results.setSizePolicy(policy)
        self.results.hide()
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(scroller)
        splitter.addWidget(main)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([width, 2 * width])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)

    def _store(self, key: str) -> None:
        settings = {**(self._settings or {}), **self.form.values()}

        def change(project: Project) -> None:
            old = project.calculation(self.name)
            if settings != old.settings:
                project.replace_calculation(
                    self.name, replace(old, settings=settings, result=None, outdated=False)
                )

        if self.name in self.document.project.calculations:
            self.document.edit(f"change to {self.name}", change, merge=(self.name, key))
        if self._pause.isActive():
            self._pause.start(_TYPING_PAUSE_MS)

    def _finish_edit(self) -> None:
        self.document.end_step()
        if self._pause.isActive():
            self.recalculate()

    def _follow_units(self) -> None:
        self.form.set_units(self.document.units)
        self._schedule()

    def _outdate(self) -> None:
        self.result = None
        self._schedule()

    def _schedule(self) -> None:
        self.task.cancel()
        self._due = True
        if self.isVisible():
            self._pause.start(0)

    def _show_result(self, result: Result) -> None:
        self.result = result
        self.title.setText(result.title)
        notes = list(result.notes)
        entries = [*result.about, *([("Notes", "\n".join(notes))] if notes else [])]
        if len(notes) > _NOTES_IN_BANNER:
            more = len(notes) - _NOTES_IN_BANNER + 1
            notes[_NOTES_IN_BANNER - 1 :] = [f"{more} more notes are below the sources."]
            self.about.show_entries(entries)
        else:
            self.about.show_entries(result.about)
        self.notes.setText("\n".join(notes))
        for key, message in result.problems.items():
            self.form.show_message(key, message)
        for table in self.results.findChildren(TableView):
            table.footer = [("Table", result.title), *entries]
        self.results.show()
        self.present(result)

    def _show_error(self, error: TielineError) -> None:
        self._show_nothing("No result")
        if not self.form.show_message(self.field_of(error), str(error)):
            self.error.setText(str(error))

    def _waiting(self) -> None:
        self._show_nothing("Calculating…")

    def _cancelled(self) -> None:
        self._show_nothing("Cancelled")
        self.resume_button.show()

    def _show_nothing(self, title: str) -> None:
        """Numbers that belong to other inputs must not stay in view."""
        self.result = None
        self.title.setText(title)
        self.notes.setText("")
        self.about.show_entries(())
        self.results.hide()
