"""Check each figure in a lesson's prose against its declaration. See docs/writing-a-lesson.md."""
