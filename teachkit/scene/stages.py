"""How fast a widget plays. Steps to be read go slowly; repeated ones start slowly and gather speed."""

SPEEDS = (0.5, 1, 2, 4, 16)
_READING_TIME = 3.0


def pause(step: int, repeats: range, speed: float) -> float:
    """Return the seconds for which to show a step."""
    if step not in repeats:
        return _READING_TIME / speed
    return max(0.9 * 0.85 ** min(step - repeats.start, 100), 0.06) / speed


def following(step: int, repeats: range, speed: float) -> int:
    """Return the step to show next. Past the first hundred, repeats go by several at a time."""
    done = step - repeats.start
    if step not in repeats or done < 100:
        return step + 1
    return max(step + 1, min(step + int(done * min(speed, 2) / 80), repeats[-1]))
