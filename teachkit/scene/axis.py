"""A plot's axis: its title, its limits and round tick values in the reader's number format."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np

from teachkit.language import number


@dataclass(frozen=True)
class Axis:
    """A ``title``, and a span from ``low`` to ``high``. ``Axis.around`` fits one to values."""

    title: str
    low: float
    high: float
    _: KW_ONLY
    ticks: Mapping[float, str] | None = None
    """Labels to use instead of round numbers. With none, and no title, the axis is hidden."""
    whole: bool = False
    """Put ticks at whole numbers only."""

    def __post_init__(self) -> None:
        if not self.high > self.low:
            middle = self.low if math.isfinite(self.low) else 0
            object.__setattr__(self, "low", middle - (abs(middle) / 2 or 1))
            object.__setattr__(self, "high", middle + (abs(middle) / 2 or 1))

    @classmethod
    def around(cls, title: str, *values: Any, pad: float = 0.06, whole: bool = False) -> Self:
        """Span all the finite values given, with a margin."""
        known = np.concatenate([np.ravel(item) for item in values]).astype(float)
        known = known[np.isfinite(known)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0, 1)
        return cls(title, low - pad * (high - low), high + pad * (high - low), whole=whole)

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def hidden(self) -> bool:
        return not self.title and self.ticks is not None and not self.ticks

    def widened(self, span: float) -> Self:
        extra = max(span - self.span, 0) / 2
        return replace(self, low=self.low - extra, high=self.high + extra)

    def labels(self, room: int) -> dict[float, str]:
        """Return the ticks, about ``room`` of them at most."""
        if self.ticks is not None:
            return {at: str(text) for at, text in self.ticks.items() if self.low <= at <= self.high}
        step = max(round_up(self.span / max(room, 3)), 1 if self.whole else 0)
        if len(self._multiples(step)) < 2:  # one tick gives no scale
            step = max(round_up(step / 2.5), 1 if self.whole else 0)
        decimals = max(0, -math.floor(math.log10(step)))
        return {k * step: number(k * step, decimals if decimals < 7 else None) for k in self._multiples(step)}

    def _multiples(self, step: float) -> range:
        return range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)


def round_up(value: float) -> float:
    """Return the next of 1, 2, 5, 10, 20… at any power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= value * (1 - 1e-9))


NO_AXIS = Axis("", 0, 1, ticks={})
