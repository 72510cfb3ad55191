import numpy as np
import pytest


def test_the_instructions(follow):
    student = follow("10")
    student.reads("Press **Next** for each order")
    correlogram = student.below()
    for said in ("more alike", "more alike", "within what", "within what", "differ more", "differ more"):
        student.press("Next")
        assert said in student.sees
    student.press("Next")
    assert "Whole curve" in student.sees and "Resemblance reaches order 2" in student.sees

    student.reads("Press **Play**")
    strips = student.below()
    student.press("Play")
    r = strips.result
    assert "from north to south and from west to east" in student.sees
    assert r.columns.mean.argmax() == 0 and r.columns.mean[0] / r.mean == pytest.approx(2, abs=0.25)
    assert (r.rows.mean[:2] < r.mean).all()
    student.click((0, r.columns.mean[0]), panel="columns")
    assert "Column 1" in student.sees
    student.click("Uberaba")
    assert "Row 4" in student.sees and "Uberaba" in student.sees

    student.reads("Now choose São Paulo")
    student.choose("Map", "São Paulo: municipalities")
    assert "This map has no" in student.sees
    student.choose("Variable", "People per km²")
    r = strips.result
    assert "extreme values pull the mean" in student.sees and "This map has no" not in student.sees
    assert all(
        (one.mean / one.median).argmax() == 4 and one.mean[4] > 5 * one.median[4]
        for one in (r.rows, r.columns)
    )
    student.choose("Variable", "People per km² (log₁₀)")
    assert "The mean changes" in student.sees and "extreme values" not in student.sees

    student.reads("Switch the **Map** of the correlogram above")
    student.widget = correlogram
    student.choose("Map", "Minas Gerais: municipalities")
    assert correlogram.column == "cattle_per_km2" and "Resemblance reaches order 5" in student.sees

    student.reads("Change the **Variable** to births")
    counts = student.below()
    deaths, alike = counts.result.tests[0].values, []
    for variable, index in (("Births, 1974–78", "0.1393"), ("Deaths per 1,000 births, 1974–78", "0.2309")):
        student.choose("Variable", variable)
        assert f"= {index}" in student.sees
        alike.append(np.corrcoef(deaths, counts.result.tests[0].values)[0, 1])
    assert alike[0] > 0.8 and alike[1] < 0.5
