"""The permutation test of Moran's I, Geary's c or Getis and Ord's G, one shuffle at a time."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.comparison import SYMBOLS, one_index
from teachkit.engine.inference.permutation import ALTERNATIVES, MOST_PERMUTATIONS, shuffle_order
from teachkit.engine.inputs.checks import whole_number
from teachkit.explain import explain
from teachkit.explain.autocorrelation.global_indices import index_names
from teachkit.explain.permutation import alternatives, p_step
from teachkit.language import _, number
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Frame, Map
from teachkit.scene.histogram import histogram
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.areas import AreaWidget
from teachkit.widgets.options import setting


class MoranPermutation(AreaWidget):
    """Shuffle the values over the map, and see how often chance gives an I as large as the real one.

    ``data`` is a bundled map's name or a GeoDataFrame, ``column`` a column's name or the values, and
    ``weights`` a rule's name or a ``Weights``. Step k shows the first k shuffles. ``index`` is "moran",
    "geary" or "getis_ord"; G takes the 0/1 links in place of row-standardised weights.
    """

    index = setting("moran", SYMBOLS)
    permutations = setting(999, partial(whole_number, least=1, most=MOST_PERMUTATIONS))
    alternative = setting("folded", ALTERNATIVES)

    _simulation = True
    _trials = "permutations"
    _painted: tuple[Any, str, Any] = (None, "", None)

    def _title(self) -> str:
        return _("{index}: the permutation test", index=index_names()[self.index])

    def _compute(self) -> Any:
        return one_index(
            self.index,
            self._values,
            self._w,
            permutations=self.permutations,
            alternative=self.alternative,
            missing=self.missing,
            seed=self.seed,
        )

    def _count_steps(self) -> int:
        return int(self.permutations) + 1

    def _repeats(self) -> range:
        return range(1, self.permutations + 1)

    def _controls(self) -> Sequence[Control]:
        return [
            *super()._controls(),
            Choice("index", _("Index"), index_names()),
            Choice(
                "permutations", _("Shuffles"), {count: number(count) for count in (19, 99, 999, 8000, 99_999)}
            ),
            Choice("alternative", _("Count"), alternatives()),
        ]

    def _written(self, value: float) -> str:
        """G shrinks as the map grows, so it keeps four digits rather than four decimals."""
        return number(value, None if self.index == "getis_ord" else 4)

    def _donors(self) -> np.ndarray:
        """For each area, the area whose value it holds in the present shuffle."""
        test, donors = self.result, np.arange(len(self._atlas))
        if self.step:
            donors[test.rows] = test.rows[shuffle_order(test.n, test.seed, self.step - 1)]
        return donors

    def _paint(self) -> Paint:
        values, language, paint = self._painted
        if values is not self._values or language != self.language:
            self._painted = self._values, self.language, (paint := choropleth(self._values))
        return paint

    def _frame(self) -> Frame:
        test, step, ground = self.result, self.step, self._atlas.ground
        paint, symbol = self._paint(), SYMBOLS[self.index]
        if step:
            title = _(
                "Shuffle {k}: {symbol} = {value}",
                k=step,
                symbol=symbol,
                value=self._written(test.simulated[step - 1]),
            )
            shuffled = Paint(paint.classes[self._donors()], paint.colors, paint.labels)
        else:
            title, shuffled = _("Not shuffled yet"), paint.only(np.array(False))
        panels = [
            Map(
                "real",
                _("Real map: {symbol} = {value}", symbol=symbol, value=self._written(test.statistic)),
                ground=ground,
                paint=paint,
            ),
            Map("shuffled", title, ground=ground, paint=shuffled),
            histogram(
                "histogram", _("What chance gives"), test, step, symbol=index_names()[self.index], weight=1.25
            ),
        ]
        if not step:
            sentence = _(
                "This is the real map of “{variable}”. Could chance alone give this value of {symbol}? "
                "Press +1 to deal the same values out again at random.",
                variable=self._variable,
                symbol=symbol,
            )
            return Frame(panels, explain(test).steps["statistic"].formula, sentence)
        so_far = test.after(step)
        if step == test.permutations:
            worked = explain(test)
            return Frame(panels, p_step(test).formula, worked.conclusion, worked.caveat)
        if so_far.extreme[-1]:
            sentence = _("This shuffle went at least as far as the real map, so the count goes up by one.")
        else:
            sentence = _("This shuffle did not go as far as the real map, so the count stays as it was.")
        return Frame(panels, p_step(so_far).formula, sentence)

    def _hover(self, pointer: Pointer) -> str:
        row = self._area_under(pointer)
        if row is None or pointer.panel == "real" or not self.step:
            return super()._hover(pointer)
        donor = self._donors()[row]
        dealt = self._describe(row, self._values[donor])
        return _("{area} (the value of {donor})", area=dealt, donor=self._atlas.names[donor])
