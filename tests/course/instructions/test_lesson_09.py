def test_the_instructions(follow):
    student = follow("09")
    student.reads("Check by changing the order in the cell below")
    assert student.edits("[1, 2, 6, 7]", "[1, 7, 2, 6]", below=1).statistic > 1

    student.reads("Press **Next** to see which pairs")
    three = student.below()
    student.press("Next", times=three.n_steps - 1)
    assert "All three agree" in student.sees
    student.click((2.9, 3.5))
    assert "C3 – D3" in student.sees and "9 · 9 = 81" in student.sees
    student.choose("Map", "Grid: a cold spot")
    assert "I and c find that neighbours are alike, but G finds no concentration" in student.sees

    student.reads('Replace `"crime"` by `"inc"`')
    assert "All three agree" in repr(student.above())
    assert "are alike, but G finds no concentration" in repr(student.edits('"crime"', '"inc"'))
    shuffles = student.below()
    assert shuffles.result.tail == "less" and "is higher than the map's" in student.sees
    for index in ("Moran's I", "Getis-Ord G"):
        student.choose("Index", index)
        assert index in student.sees and "(0 + 1) / (99 + 1)" in student.sees

    student.reads("The **Sampling** menu offers both")
    joins = student.below()
    student.press("Play")
    assert "5 black-white joins, against 16.3 expected" in student.sees
    student.choose("Sampling", "free (coin)")
    assert "5 black-white joins, against 15.5 expected" in student.sees
    student.choose("Sampling", "non-free (shuffle)")
    for cell in ("B1", "D2", "A3", "C4", "E4"):
        student.click(cell)
    assert joins.result.bw == 5 + 3 + 2 + 1 + 3 + 2 and "No evidence of a pattern" in student.sees

    student.reads("One extreme value can split them")
    student.below()
    assert "I and c disagree" in student.sees

    student.reads("Move **White share**")
    student.below()
    assert "The colours cluster" in student.sees and "p = 0.0220" in student.sees
    student.slide("White share", 0.75)
    assert "No evidence" in student.sees and "p = 0.4220" in student.sees
