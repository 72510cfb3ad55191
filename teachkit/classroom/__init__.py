"""The launcher and the tools for teaching a class (internal, but for the command line)."""
