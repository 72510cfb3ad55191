"""Voilà as ``teachkit present`` runs it."""

from voila.app import main

from teachkit.classroom.servers import _send_without_delay

if __name__ == "__main__":
    _send_without_delay()
    main()
