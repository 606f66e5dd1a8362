from dataclasses import replace
from operator import attrgetter
from typing import get_args

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QFileDialog, QListWidget, QMessageBox, QWizard

from emgsynergy_gui.analysis.recipe import Recipe
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.analysis.simulation.reaching import simulate_reaching
from emgsynergy_gui.controllers.session import empty_project
from emgsynergy_gui.project.recipes import find_recipe, own_recipes, shipped_recipes
from emgsynergy_gui.views.wizard.form import RecipeForm
from emgsynergy_gui.views.wizard.wizard import ProcessingWizard
from emgsynergy_gui.workflow.synergies.running import current_results
from tests.studies import walking_project, with_recording

Button = QWizard.WizardButton
RECIPE, FILTERS, CYCLES, AMPLITUDE, SYNERGIES, SUMMARY = range(6)


class User:
    """Works the wizard by mouse and keyboard."""

    def __init__(self, qtbot, window, project=None):
        self.qtbot, self.session = qtbot, window.session
        if project:
            self.session.replace_project(project)
        self.wizard = ProcessingWizard(self.session, window)
        self.wizard.open()
        self.pane, self.summary = self.wizard.preview, self.wizard.summary

    def click(self, widget):
        widget = self.wizard.button(widget) if isinstance(widget, Button) else widget
        assert widget.isVisible()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)

    def pick(self, view, row):
        view.scrollToItem(view.item(row))
        self.qtbot.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualItemRect(view.item(row)).center()
        )

    def turn_to(self, page):
        self.pick(self.wizard.steps, page)
        assert self.wizard.currentId() == page

    def type(self, editor, text):
        editor = self.editor(editor) if isinstance(editor, str) else editor
        editor.selectAll()
        self.qtbot.keyClick(editor, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(editor, text)

    def choose(self, path, value):
        editor = self.editor(path)
        if isinstance(editor, QListWidget):
            return self.pick(editor, editor.choices.index(value))
        steps = editor.findData(value) - editor.currentIndex()
        for _ in range(abs(steps)):
            self.qtbot.keyClick(editor, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)

    def editor(self, path):
        editor = self.wizard.currentPage().content.editors[path]
        assert editor.isVisible()
        return editor

    def answer(self, text):
        (box,) = (box for box in self.wizard.findChildren(QMessageBox) if box.isVisible())
        self.click(next(button for button in box.buttons() if button.text() == text))

    @property
    def preview(self):
        self.qtbot.waitUntil(lambda: not self.pane.controller.state.busy, timeout=60_000)
        return self.pane.controller.state.found

    @property
    def warning(self):
        self.qtbot.waitUntil(lambda: not self.pane.controller.state.busy, timeout=60_000)
        return self.pane.notice.label.text() if self.pane.notice.isVisible() else ""

    @property
    def listed(self):
        view = self.wizard.recipes.list
        return [view.item(row).text().splitlines()[0] for row in range(view.count())]


@pytest.fixture
def start(qtbot, window):
    return lambda project=None: User(qtbot, window, project)


def walks(**options):
    return walking_project(recipe=shipped_recipes()[0], **options)


def coloured_pixels(widget):
    image = widget.grab().toImage()
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3]
    return int((np.ptp(pixels, axis=1) > 60).sum())


def test_an_empty_project_previews_a_simulated_walk_on_every_page(start):
    user = start()
    assert "Simulated" in user.pane.trial_box.currentText()
    for _ in range(SUMMARY):
        assert user.preview and not user.warning
        assert coloured_pixels(user.pane.chart) > 300
        titles = [
            plot.title
            for view in (user.pane.strip, user.pane.chart)
            if view.isVisible()
            for row in view.chart.rows
            for plot in row
        ]
        assert titles[:3] == ["Raw", "Filtered", "Envelope"]
        user.click(Button.NextButton)
    assert not user.wizard.button(Button.CustomButton1).isEnabled()
    user.click(Button.FinishButton)
    assert not user.session.study.trials and not user.session.undo_stack.canUndo()


def test_every_choice_of_a_recipe_has_an_editor_with_a_tooltip(start):
    user = start()
    editors = {
        path: editor for form in user.wizard.findChildren(RecipeForm) for path, editor in form.editors.items()
    }
    sections = {name: type(value) for name, value in Recipe() if not isinstance(value, int | str)}
    fields = {
        f"{name}.{key}": info for name, kind in sections.items() for key, info in kind.model_fields.items()
    }
    assert set(editors) == set(fields)
    for path, editor in editors.items():
        assert editor.toolTip()
        if isinstance(editor, QComboBox):
            assert {editor.itemData(row) for row in range(editor.count())} == set(
                get_args(fields[path].annotation)
            )
    assert set(editors["amplitude.method"].choices) == set(get_args(fields["amplitude.method"].annotation))


def test_choices_are_previewed_applied_and_undone(start, settle):
    user = start(walks(trials=2))
    user.turn_to(FILTERS)
    before = user.preview.stages.envelope
    user.type("smoothing.cutoff_hz", "4.5")
    assert np.diff(user.preview.stages.envelope, 2).std() < 0.7 * np.diff(before, 2).std()
    user.choose("filters.notch", "50")
    user.qtbot.keyClick(user.editor("filters.against_heartbeat"), Qt.Key.Key_Space)
    user.turn_to(CYCLES)
    user.choose("cycles.timing", "phases")
    user.type("cycles.stance_points", "60")
    user.type("cycles.drop_first", "1")
    assert user.preview.prepared.envelopes.lengths == (160,) * 10
    assert "The recipe drops the first cycles (2)" in user.pane.caption.text()
    user.turn_to(AMPLITUDE)
    user.choose("amplitude.method", "unit_over")
    assert user.preview.prepared.envelopes.values.std(axis=1, ddof=1) == pytest.approx(1)
    user.turn_to(SYNERGIES)
    user.choose("rank.rule", "overall")
    user.type("rank.overall", "96.5")
    previewed = user.preview.result
    assert "VAF reaches 96.5" in user.pane.caption.text()
    user.turn_to(SUMMARY)
    assert "Envelope · Cut-off: 4.5 Hz in place of 10 Hz" in [
        user.summary.changes.item(n).text() for n in range(user.summary.changes.count())
    ]
    user.click(user.summary.copy_button)
    for words in (
        "notch-filtered at 50 Hz",
        "30–400 Hz",
        "4.5 Hz",
        "60 points of stance",
        "clinical-gait (changed)",
    ):
        assert words in QGuiApplication.clipboard().text()
    assert user.session.study.recipe == shipped_recipes()[0]

    user.click(Button.CustomButton1)
    settle()
    assert attrgetter("rank.overall", "smoothing.cutoff_hz")(user.session.study.recipe) == (0.965, 4.5)
    result = next(r for r in current_results(user.session.project) if r.labels == previewed.labels)
    assert result.fit().weights == pytest.approx(previewed.fit().weights, abs=1e-3)
    user.session.undo_stack.undo()
    assert user.session.study.recipe == shipped_recipes()[0]


def test_impossible_values_are_explained_in_place_and_block_apply(start):
    user = start(walks())
    user.turn_to(FILTERS)
    user.type("filters.low_pass_hz", "15")
    notice = user.wizard.currentPage().content.notices["filters"]
    assert notice.isVisible() and "(15 Hz) must be above the high-pass cut-off (20 Hz)" in notice.label.text()
    assert user.preview is None and user.pane.chart.chart is None
    assert not any(user.wizard.button(b).isEnabled() for b in (Button.FinishButton, Button.CustomButton1))
    user.type("filters.low_pass_hz", "600")
    assert not notice.isVisible() and "lowered from 600 to 450 Hz" in user.warning
    user.type("filters.high_pass_hz", "500")
    assert "sampled at 1000 Hz, so a 500 Hz high-pass would leave nothing" in user.warning
    user.choose("filters.kind", "fir")
    assert user.editor("filters.order").text() == "50"
    user.type("filters.order", "51")
    assert "even order" in notice.label.text()
    user.click(Button.CancelButton)
    assert not user.session.undo_stack.canUndo()


def test_a_clash_between_pages_can_be_mended_on_either(start):
    user = start()
    user.turn_to(CYCLES)
    user.choose("cycles.timing", "natural")
    user.turn_to(SYNERGIES)
    user.choose("factorization.structure", "varying")
    assert "natural length" in user.wizard.currentPage().content.notices["factorization"].label.text()
    user.turn_to(SUMMARY)
    assert not user.summary.paragraph.toPlainText() and not user.summary.save_button.isEnabled()
    user.turn_to(CYCLES)
    user.choose("cycles.timing", "whole")
    assert user.wizard.button(Button.FinishButton).isEnabled()


def test_what_the_data_rules_out_is_explained(start):
    user = start(walks())
    user.turn_to(SYNERGIES)
    user.choose("rank.rule", "fixed")
    user.type("rank.fixed", "9")
    assert "9 synergies cannot be found in 8 muscles" in user.warning
    user.turn_to(AMPLITUDE)
    user.choose("amplitude.method", "reference")
    assert "has the condition “MVC”" in user.warning


def test_a_trial_without_cycles_still_shows_its_signal(start):
    walk = simulate_gait(strides=2, stored_events=False, plates=False).recording
    project = with_recording(empty_project(), walk)
    user = start(
        project.with_study(replace(project.study, trials=(replace(project.study.trials[0], events=()),)))
    )
    user.turn_to(CYCLES)
    assert "no complete cycle" in user.warning and coloured_pixels(user.pane.chart) > 300


def test_trying_another_recipe_loses_nothing_and_undoing_a_change_restores_the_name(start):
    user = start()
    user.turn_to(FILTERS)
    user.type("filters.order", "2")
    user.turn_to(RECIPE)
    user.pick(user.wizard.recipes.list, 3)
    assert user.wizard.controller.state.recipe == find_recipe("cheung-2009")
    user.pick(user.wizard.recipes.list, user.listed.index("clinical-gait (changed)"))
    user.turn_to(FILTERS)
    assert user.editor("filters.order").text() == "2"
    user.type("filters.order", "4")
    assert user.wizard.controller.state.recipe == find_recipe("clinical-gait")


def test_saving_replacing_making_default_and_deleting(start):
    user, name = start(), "<b>Lab/1</b> & co"
    user.turn_to(SUMMARY)
    user.click(user.summary.save_button)
    assert "name of a built-in recipe" in user.summary.notice.label.text()
    user.type(user.summary.name, name)
    user.click(user.summary.save_button)
    user.click(user.summary.default_button)
    assert f"{name} · yours · default" in user.listed
    user.turn_to(SYNERGIES)
    user.type("factorization.seed", "7")
    user.turn_to(SUMMARY)
    user.type(user.summary.name, name)
    user.click(user.summary.save_button)
    assert own_recipes()[0].factorization.seed == 0
    user.answer("Replace")
    assert [(own.name, own.factorization.seed) for own in own_recipes()] == [(name, 7)]
    assert empty_project().study.recipe == own_recipes()[0]
    user.turn_to(RECIPE)
    user.click(user.wizard.recipes.delete_button)
    user.answer("Delete")
    assert not own_recipes() and user.listed[0] == "clinical-gait · default"


def test_sharing_a_file_and_opening_it_or_a_bad_one(start, settle, monkeypatch, tmp_path):
    path = tmp_path / "ours.toml"
    for dialog in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
    user = start()
    user.pick(user.wizard.recipes.list, 4)
    user.turn_to(SUMMARY)
    user.type(user.summary.name, "Ours")
    user.click(user.summary.share_button)
    user.click(Button.CancelButton)

    colleague = start()
    colleague.click(colleague.wizard.recipes.open_button)
    path.write_text("[filters]\norder = 0", encoding="utf-8")
    colleague.click(colleague.wizard.recipes.open_button)
    assert "ours.toml could not be read. filters.order" in colleague.wizard.recipes.notice.label.text()
    colleague.click(Button.FinishButton)
    settle()
    recipe = colleague.session.study.recipe
    assert recipe.name == "Ours" and recipe.same_choices(find_recipe("jacobs-2018"))


def test_new_thresholds_move_detected_events_in_the_same_undo_step(start, settle):
    user = start(walks(stored_events=False))
    before = user.session.study

    def first_strike(trial):
        return next(event.time_s for event in trial.events if event.kind == "foot_strike")

    user.turn_to(CYCLES)
    user.type("events.plate_threshold_n", "200")
    previewed = first_strike(user.preview.trial)
    user.click(Button.FinishButton)
    settle()
    assert first_strike(user.session.study.trials[0]) == previewed > first_strike(before.trials[0]) + 0.01
    user.session.undo_stack.undo()
    assert user.session.study is before


def test_only_the_latest_of_many_quick_changes_is_shown(start):
    user = start(walks(trials=2))
    user.turn_to(CYCLES)
    for points in range(26, 30):
        user.type("cycles.points", str(points))
        user.qtbot.wait(65)
    user.qtbot.keyClick(user.pane.trial_box, Qt.Key.Key_Down)
    user.qtbot.keyClick(user.pane.channel_box, Qt.Key.Key_Down)
    found = user.preview
    assert (found.trial.name, found.channel.key, found.prepared.envelopes.lengths[0]) == (
        "walk2",
        "R_SOL",
        29,
    )


def test_tonic_removal_is_previewed_on_reaches_and_refused_for_strides(start):
    reaches = with_recording(empty_project(), simulate_reaching(stored_events=True).recording)
    for project, warning in ((reaches, ""), (walks(), "no rest before or after")):
        user = start(project)
        user.turn_to(CYCLES)
        before = user.preview.prepared.envelopes.values
        user.qtbot.keyClick(user.editor("amplitude.remove_tonic"), Qt.Key.Key_Space)
        assert warning in user.warning and bool(warning) == bool(user.warning)
        assert "Tonic activity, removed" in [mark.label for mark in user.pane.chart.chart.rows[0][0].marks]
        assert warning or user.preview.prepared.envelopes.values.mean() < before.mean()
        user.click(Button.CancelButton)
