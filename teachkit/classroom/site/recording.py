"""Runs a widget through its steps and variations, and writes the frames that ``recording.js`` loads."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from teachkit.classroom.site import pointing
from teachkit.classroom.site.recorded_controls import RecordedControls
from teachkit.classroom.site.variations import Variant, Variations
from teachkit.engine.inputs.checks import one_of
from teachkit.language import number
from teachkit.render.page.markup import caption_html, notes_html
from teachkit.render.web.encoding import layout
from teachkit.render.web.parts import Parts
from teachkit.scene.frame import Row, Table
from teachkit.scene.stages import Simulation, Steps
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration

_WHOLE, _WHOLE_IN_VARIANTS = 120, 30  # a stage of up to so many steps keeps them all
_WHOLE_SIMULATION = 40  # of one that +100 can lengthen
_PAUSE_AT_GAPS = 0.35  # seconds
_MOST_CHANGING_TIPS = 120  # rows, in a panel whose tips change from step to step


def kept_steps(steps: Steps, whole: int) -> list[int]:
    """Thin a long stage to its first ten steps, its 20th, 30th… 100th, 200th… and its last.

    So +1, +10 and +100 land on round numbers of trials.
    """
    kept = []
    for stage in steps.stages:
        most = min(whole, _WHOLE_SIMULATION) if isinstance(stage, Simulation) and stage.option else whole
        for place, step in enumerate(steps[stage.name], 1):
            if stage.count <= most or place == stage.count or len(str(place).rstrip("0")) == 1:
                kept.append(step)
    return kept


def record(widget: Demonstration, declared: Sequence[Mapping[str, Any]], folder: Path) -> str:
    """Write the files, and return the name of the first, which lists the others."""
    variations, parts = Variations(widget, declared), Parts()
    first, *rest = variations.variants
    content = _VariantRecorder(variations, first, _WHOLE).content(parts, folder)
    others = []
    for variant in rest:
        own = Parts(parts)
        recorder = _VariantRecorder(variations, variant, _WHOLE_IN_VARIANTS)
        others.append(own.write(folder, **recorder.content(own, folder)))
    return parts.write(folder, **content, others=others)


class _VariantRecorder:
    """Records one variant, and its picks: what each click on it makes of it."""

    def __init__(self, variations: Variations, variant: Variant, whole: int) -> None:
        widget, click = variant.widget, variant.click
        self._first_clicked = widget.steps[click["from"]].start if click else 0
        self._picks: dict[str, Changes] = {}
        self._clicks: dict[str, Any] = {}
        for stage in widget.steps.stages if click else ():
            if (steps := widget.steps[stage.name]) and steps.start >= self._first_clicked:
                widget = widget.changed(step=steps[-1])
                self._clicks[stage.name] = self._clicks_in(widget, click)
        for key in click.get("anywhere", ()):
            one_of("anywhere", key, {key for panels in self._clicks.values() for key in panels})
        # It has kept what those stages worked out, so that no pick does it again.
        self._widget, self._whole = widget.changed(step=variant.widget.step), whole
        picked = {name for changes in self._picks.values() for name in changes}
        self._controls = RecordedControls(variations, variant, picked)

    def content(self, parts: Parts, folder: Path) -> dict[str, Any]:
        content: dict[str, Any] = {"variant": self._variant(parts, {})}
        if self._picks:
            own = Parts(parts)
            picks = [self._variant(own, changes) for changes in self._picks.values()]
            content["picked"] = own.write(folder, picks=picks)
        return content

    def _clicks_in(self, widget: Demonstration, click: Mapping[str, Any]) -> dict[str, Any]:
        found = {}
        for key, panel in widget.state.frame.panels.items():
            anywhere = key in click.get("anywhere", ())
            if panel.pointer:
                picks = [self._pick(widget, one) for one in pointing.clicks(widget, panel, anywhere=anywhere)]
                if any(picks):
                    grid = pointing.GRID if anywhere and not isinstance(panel, Table) else None
                    found[key] = {"grid": grid, "picks": picks}
        return found

    def _pick(self, widget: Demonstration, changes: Changes) -> list[int | None] | None:
        """Return the number of the pick that has these changes, and the step that they go to, if any."""
        options = {name: value for name, value in changes.items() if name not in ("step", "playing")}
        if options:
            self._picks.setdefault(repr(options), options)
        step = changes.get("step", widget.step)
        step = None if step == widget.step else len(widget.steps) - 1 if step == "end" else int(step)
        return [list(self._picks).index(repr(options)) if options else None, step] if changes else None

    def _variant(self, parts: Parts, pick: Changes) -> dict[str, Any]:
        """A pick is made again at each step, since some widgets drop it as they move on."""
        widget = self._widget.changed(**pick)
        first, whole = (self._first_clicked, _WHOLE_IN_VARIANTS) if pick else (0, self._whole)
        steps, opens, frames = widget.steps, widget.step, []
        kept = sorted(step for step in {*kept_steps(steps, whole), opens} if step >= first)
        for stage, group in groupby(kept, lambda step: steps.stage_at(step).name):
            shown = [widget := widget.changed(**pick, step=step) for step in group]
            for one, tips in zip(shown, _tips(parts, shown), strict=True):
                pause = max(steps.pause(one.step, 1), _PAUSE_AT_GAPS * (one.step + 1 not in kept))
                frames.append(
                    self._frame(parts, one, tips, self._clicks.get(stage, {})) | {"pause": round(pause, 2)}
                )
        return {
            "frames": frames,
            "opens": opens,
            "last": len(steps) - 1,
            "stages": {stage.name: [steps[stage.name].start, int(stage.count)] for stage in steps.stages},
            "simulation": steps.simulation and steps.simulation.name,
        }

    def _frame(
        self, parts: Parts, widget: Demonstration, tips: Mapping[str, int], clicks: Mapping[str, Any]
    ) -> dict[str, Any]:
        state = widget.state
        frame = pointing.with_limits(state.frame, clickable=bool(clicks))
        extras = {key: {"mouse": one.pointer, "tips": tips.get(key)} for key, one in frame.panels.items()}
        for key in clicks.keys() & extras.keys():
            extras[key]["clicks"] = parts.add(clicks[key])
        content = {
            "heading": state.heading,
            "caption": caption_html(frame),
            "notes": notes_html(("warning", note) for note in state.notes),
            "seeds": self._controls.seeds(),
            "controls": self._controls.of(state.controls),
            "layout": layout(parts, Row(frame.items), extras),
        }
        return {"step": state.step, "label": number(state.step)} | {
            k: parts.add(v) for k, v in content.items()
        }


def _tips(parts: Parts, shown: Sequence[Demonstration]) -> list[dict[str, int]]:
    """Return the tips of each panel at each step of a stage. Most stay as they are throughout."""
    found: list[dict[str, int]] = [{} for _widget in shown]
    for key, panel in shown[0].state.frame.panels.items():
        panels: list[Any] = [widget.state.frame.panels.get(key) for widget in shown]
        if not all(panels):
            continue
        first = pointing.tips(shown[0], panel)
        if len(shown) == 1 or first == pointing.tips(shown[-1], panels[-1]):
            numbers = [parts.add(first)] * len(shown)
        elif len(first) <= _MOST_CHANGING_TIPS:
            numbers = [parts.add(pointing.tips(*pair)) for pair in zip(shown, panels, strict=True)]
        else:
            continue
        for tips, part in zip(found, numbers, strict=True):
            tips[key] = part
    return found
