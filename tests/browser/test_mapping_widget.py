def test_a_break_is_dragged_and_then_typed(show):
    shown = show("tk.widgets.Classes(classes=[1, 2, 3, 5], step=5)")
    shown.drag("histogram", (5, 8), (6, 8), (8, 8))
    assert abs(shown.ask("w.classes")[-1] - 8) < 0.1 and "highest class: 1 of 100" in shown.text
    box = shown.control(".tk-option-limit input[type=text]")
    box.fill("6")
    box.press("Enter")
    assert shown.settle().ask("w.classes") == (1, 2, 3, 6) and "highest class: 2 of 100" in shown.text
