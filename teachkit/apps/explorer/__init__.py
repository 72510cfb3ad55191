"""The Explorer's parts: opening what the user chose, showing it, and moving files to and from the page."""
