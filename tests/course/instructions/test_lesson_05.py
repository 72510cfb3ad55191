import numpy as np


def test_the_instructions(follow):
    student = follow("05")
    student.reads("The result is **K**")
    student.skips("K")

    student.reads("Press **Next** and watch the pink arc")
    widget = student.below()
    student.press("Next", times=3)
    assert "1 / 0.608 = 1.64" in student.sees and "circumference through A" in student.sees
    arc = next(one for one in widget._now.state.frame.panels["points"].marks if one.label == "arc outside")
    assert np.nanmax(arc.xy[:, 1]) < 0
    student.press("Next", times=6)
    assert "every event has its circle" in student.sees and "44.74 km²" in student.sees

    student.reads("Press **Next** twice to see K straighten into L")
    student.below()
    student.press("Next", times=2)
    assert "This is L" in student.sees
    student.press("+10")
    assert "m = 10;" in student.sees

    student.reads("If you turn **Edge correction** off")
    widget = student.below()
    on = widget.result
    student.choose("Edge correction", "off")
    for name in ("observed", "lower", "upper"):
        sunk = getattr(on, name) - getattr(widget.result, name)
        assert sunk[-1] > sunk[8] > 0
    assert "No evidence" in student.sees

    student.reads("Will L keep rising as the circles grow, or reach a peak?")
    student.below()
    assert "most of all at 57 km" in student.sees

    student.reads("There is no peak")
    assert "150 km, the last distance examined" in repr(student.above())

    student.reads("Lower **Strength** to zero")
    student.below()
    assert "Clustered" in student.sees and "gives no scale" in student.sees
    student.slide("Strength", 0)
    assert "No evidence" in student.sees

    student.reads("L will be far above the envelope")
    assert (student.below().result.side == 1).all()

    student.reads("will the curve be above or below the envelope?")
    student.below()
    assert "The kinds keep apart" in student.sees and "Below the envelope" in student.sees
