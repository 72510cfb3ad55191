"""Users' files, as they were downloaded, turned into tables, maps and point patterns.

A table goes through ``source`` (bytes, within limits), ``delimited`` or ``workbooks`` (cells), ``layout``
(titles, header, body and notes) and ``values`` (numbers); ``table`` joins those. ``large_text`` is the fast
route for long text files. ``places`` and ``join`` put a table on a map.
Each stage writes what it understood in a ``Log``.
"""
