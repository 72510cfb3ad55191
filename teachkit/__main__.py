"""``python -m teachkit``, for where the ``teachkit`` command is not on the PATH."""

from teachkit.classroom.cli import main

raise SystemExit(main())
