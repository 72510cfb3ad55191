"""The course as a static web site, which needs no Python and no other host."""
