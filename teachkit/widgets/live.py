"""A demonstration as a Jupyter widget, whose options are traits that can be set, observed and linked."""

import base64
import inspect
import os
from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter
from typing import Any, ClassVar

import ipywidgets
import traitlets

from teachkit.engine.files import write_whole
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.progress import Stopped
from teachkit.language import TeachkitError, _, using
from teachkit.render.jupyter.live_view import LiveView
from teachkit.render.jupyter.outbox import for_a_thread
from teachkit.render.jupyter.parts import close_all, view_bundle
from teachkit.render.printing.figure import PrintedFigure
from teachkit.render.still.files import PICTURE_KINDS, picture, stand_in
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration, UnknownOption
from teachkit.widgets.drafts import Completion, count_option, whole_or_draft
from teachkit.widgets.options import unchanged


class OptionTrait(traitlets.TraitType):
    """Its value lives in the widget's demonstration, and changes only through the widget's ``update``."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return obj._option(self.name)

    def set(self, obj: Any, value: Any) -> None:
        obj.update(**{str(self.name): value})


class OptionsBox(ipywidgets.VBox):
    """A box that has a demonstration's options as its arguments and attributes, and refuses other names."""

    _ipython_display_ = None  # with this, which ipywidgets 7 defines, IPython would ask for no still picture

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or hasattr(type(self), name):
            return super().__getattribute__(name)
        raise self._unknown(name)

    def __setattr__(self, name: str, value: Any) -> None:
        ours = type(self).__module__.startswith("teachkit.")  # a user's subclass may keep what it likes
        if ours and name[0] != "_" and not hasattr(type(self), name) and "_ready" in vars(self):
            raise self._unknown(name)
        super().__setattr__(name, value)

    def __del__(self) -> None:
        """An open widget is only collected as Python exits, when there is nothing left to free."""

    def _repr_mimebundle_(self, **_options: Any) -> Any:
        return view_bundle(self, self._stand_ins())

    def _stand_ins(self) -> dict[str, str]:
        """Return what a front end shows when it cannot show the widget."""
        raise NotImplementedError

    def _option(self, name: str) -> Any:
        raise NotImplementedError

    def _tell_observers(self, olds: Mapping[str, Any], news: Mapping[str, Any]) -> None:
        for name, old in olds.items():
            if old is not (new := news[name]) and not unchanged(old, new):
                self.notify_change({"name": name, "old": old, "new": new, "owner": self, "type": "change"})

    def _unknown(self, name: str) -> UnknownOption:
        known = sorted(one for one in set(dir(type(self))) - set(dir(ipywidgets.VBox)) if one[0] != "_")
        with using(self._option("language") if "_ready" in vars(self) else "en"):
            return UnknownOption.of(name, known)


def offering(demonstration: type[Demonstration], **more: Any) -> dict[str, Any]:
    """Return the traits and the signature that give a class a demonstration's options."""
    defaults = (
        {name: one.default for name, one in demonstration._declared.items()} | {"language": None} | more
    )
    defaults |= {old: defaults[new] for old, new in demonstration._older_names}
    kind, first = inspect.Parameter, demonstration.positional
    signature = inspect.Signature(
        [kind(name, kind.POSITIONAL_OR_KEYWORD, default=defaults[name]) for name in first]
        + [
            kind(name, kind.KEYWORD_ONLY, default=value)
            for name, value in defaults.items()
            if name not in first
        ]
    )
    traits = {name: OptionTrait(value, allow_none=True) for name, value in defaults.items()}
    return {**traits, "__signature__": signature}


class StepWidget(OptionsBox):
    """Holds a demonstration, puts another in its place at each change, and keeps the page in step."""

    _kind: ClassVar[type[Demonstration]]
    _about_data: Callable[[], Mapping[str, str]] = dict
    """Whoever opened the widget may set this, to give figures the ``source``, ``variable`` and ``place``."""

    def __init__(self, *values: Any, **options: Any) -> None:
        self._count = name = count_option(self._kind)
        given = {dict(self._kind._older_names).get(key, key): one for key, one in options.items()}
        count = name and (self._kind._declared[name].default if given.get(name) is None else given[name])
        self._now, wanted = whole_or_draft(self._kind, partial(self._kind, *values), options, count)
        self._completion: Completion | None = None
        super().__init__()
        self._view = LiveView(
            self, lambda: self._now, self._update_from_page, self._resume, lambda: self._about_data()
        )
        self._ready = True
        if wanted:
            with self._view.lock:
                self._complete_later(wanted, options.get("step"))
                self._view.show()

    @property
    def n_steps(self) -> int:
        """How many steps there are. ``step`` runs from 0 to one less than this."""
        return len(self._whole().steps)

    @property
    def result(self) -> Any:
        """The engine's result for the present options, whatever the step."""
        return self._whole().result

    def update(self, **options: Any) -> None:
        """Change several options at once. If one is refused, none changes."""
        held = self._options
        if self._completion and all(k in held and unchanged(held[k], one) for k, one in options.items()):
            return
        self._whole()
        with self._view.lock:
            before, self._now = self._options, self._now.changed(**options)
            self._view.show()
        self._announce(before)

    def code(self) -> str:
        """Return the line of Python that opens this widget as it stands."""
        return self._now.code(**self._options)

    def figure(
        self,
        panel: int | str | None = None,
        *,
        title: str | None = None,
        source: str | None = None,
        formula: bool = False,
    ) -> PrintedFigure:
        """Return one panel of this step as a figure for a thesis or a report.

        Notes under it give the settings, and say so if the data is simulated, shuffled or altered.

        Parameters
        ----------
        panel : int or str, optional
            Its number, from 1 on the left, or its name, such as "map". By default it is the largest.
        title : str, optional
            By default it names what is shown, the variable and the map. "" gives none.
        source : str, optional
            What follows "Source:" or "Fonte:". By default, the author and any known credit. "" gives none.
        formula : bool, default False
            Whether this step's formula is set under the picture.

        Returns
        -------
        PrintedFigure
            It displays itself, and ``save`` writes it as PDF, SVG or a PNG of 300 dpi.

        Examples
        --------
        >>> tk.widgets.Lisa("columbus", step="end").figure("map", source="Anselin (1988)").source
        'Anselin (1988)'
        """
        return self._view.figures(self._whole()).figure(panel, title=title, source=source, formula=formula)

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        overwrite: bool = False,
        panel: int | str | None = None,
        title: str | None = None,
        source: str | None = None,
        formula: bool = False,
    ) -> None:
        """Save this step as a ``.png``, ``.svg`` or ``.pdf`` picture, or all the steps as a ``.gif``.

        With any of ``panel``, ``title``, ``source`` and ``formula``, the file holds what ``figure`` gives.
        """
        with using(self._now.language):
            if formula or any(one is not None for one in (panel, title, source)):
                self.figure(panel, title=title, source=source, formula=formula).save(path, overwrite)
                return
            suffixes = [f".{kind}" for kind in (*PICTURE_KINDS, "pdf")]
            suffix = one_of("path", os.path.splitext(path)[1].lower(), suffixes)
            write_whole(path, picture(self._whole(), suffix[1:]), overwrite=overwrite)

    def close(self) -> None:
        """Stop, and free every part of the widget."""
        if "_view" in vars(self) and self.comm is not None:
            super().close()
            self._view.close()
            close_all(self.layout)
            self.children = ()

    def __repr__(self) -> str:
        return repr(self._whole())

    def _stand_ins(self) -> dict[str, str]:
        state = self._view.state_on_show()
        return {"text/plain": state.text, "image/png": base64.b64encode(stand_in(state)).decode()}

    def _option(self, name: str) -> Any:
        if name == "step" and self._completion and self._completion.step is not None:
            self._whole()
        return self._options[dict(self._kind._older_names).get(name, name)]

    @property
    def _options(self) -> Mapping[str, Any]:
        """Those that were asked for, even while a draft is on show."""
        rest = self._completion
        return {**self._now.options, **rest.wanted} if rest else self._now.options

    def _announce(self, before: Mapping[str, Any]) -> None:
        after = self._options
        self._tell_observers(before, after)
        for old, new in self._kind._older_names:
            self._tell_observers({old: before[new]}, {old: after[new]})

    # Drafts. A program always gets the whole result; the page shows a draft until that is ready.

    def _update_from_page(self, **options: Any) -> None:
        with self._view.lock:
            before, rest, name, step = self._options, self._completion, self._count, options.get("step")
            if rest and "step" in options:
                options.pop(str(name), None)  # +100 has run past the end of the draft, not of the trials
            if rest and name not in options:
                self._now = self._now.changed(**options)
                if self._now.result is not rest.draft.result:
                    self._complete_later(rest.wanted, step)
                elif step is not None:
                    rest.step = step if step != self._now.step else None
            else:
                count = name and options.get(name, before[name])
                self._now, wanted = whole_or_draft(self._kind, self._now.changed, options, count)
                self._complete_later(wanted, step)
            if self._view.worker.stopping:  # Stop was pressed after the draft's last report of progress
                self._view.stop()
            self._view.show()
        self._announce(before)

    def _complete_later(self, wanted: Changes, step: int | str | None) -> None:
        if self._completion:
            self._completion.stop()
        rest = Completion(self._now, wanted, self._view.show_completion, self._on_end) if wanted else None
        self._completion = self._view.completion = rest
        if rest:
            rest.step = step if step != self._now.step else None
            rest.start(for_a_thread)

    def _resume(self) -> None:
        with self._view.lock:
            if (rest := self._completion) and rest.stopped:
                self._complete_later(rest.wanted, rest.step)
                self._view.show()

    def _on_end(self, rest: Completion) -> None:
        if rest is self._completion:
            self._view.guarded(partial(self._take_whole, rest))

    def _take_whole(self, rest: Completion) -> None:
        error = rest.outcome.exception()
        with self._view.lock:
            if rest is not self._completion:
                return
            before = self._options
            if error is None:
                self._now = rest.applied_to(self._now, rest.outcome.result())
                self._completion = self._view.completion = None
            elif not isinstance(error, Stopped):
                raise error
            self._view.show_again()
        self._announce(before)

    def _whole(self) -> Demonstration:
        """Wait, if a draft is on show, for all the trials."""
        self._resume()
        while rest := self._completion:
            self._take_whole(rest)
            self._view.script.send_held()
            if rest is self._completion:
                raise Stopped
        return self._now


def _help_text(demonstration: type[Demonstration]) -> str:
    """The class's docstring, and then each option: the widget's own first, and last those of every widget."""
    lines = [inspect.cleandoc(demonstration.__doc__ or ""), "", "Parameters", "----------"]
    for name, one in sorted(demonstration._declared.items(), key=lambda item: item[0] in vars(Demonstration)):
        listed = (
            "" if one.check is None or callable(one.check) else f"{{{', '.join(map(repr, one.check))}}}, "
        )
        default = "optional" if one.default is None or name == "language" else f"default {one.default!r}"
        lines += [f"{name} : {listed}{default}", f"    {one.about}"]
    return "\n".join(lines)


def live_class(demonstration: type[Demonstration]) -> type[StepWidget]:
    """Make the class that shows one kind of demonstration."""
    for name in demonstration._declared:
        if hasattr(StepWidget, name):
            raise TeachkitError(
                _("The widget already uses the name {name!r}. Rename that option.", name=name)
            )
    exposed = {
        name: property(attrgetter(f"_now.{key}.{name}"), doc=getattr(type(behaviour), name).__doc__)
        for key, behaviour in demonstration._behaviours.items()
        for name in behaviour.exposes
    }
    described = {
        "__doc__": _help_text(demonstration),
        "__module__": "teachkit.widgets",
        "_kind": demonstration,
    }
    return type(demonstration._widget_name, (StepWidget,), offering(demonstration) | exposed | described)
