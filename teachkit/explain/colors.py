"""The course's colours. Hues are Okabe and Ito's and ramps are ColorBrewer's, both colour-blind safe."""

BLUE = "#1f82c0"
SKY = "#56b4e9"
ORANGE = "#e69f00"
RED = "#d55e00"
GREEN = "#009e73"
PINK = "#cc79a7"
YELLOW = "#f0e442"
GREY = "#8d96a0"

# These three follow the page's light or dark theme.
INK = "var(--tk-ink)"
PAPER = "var(--tk-paper)"
FAINT = "var(--tk-faint)"
ON_WHITE = {INK: "#1d2733", PAPER: "#ffffff", FAINT: "#e6eaee"}

# A role keeps its colour in every widget.
OBSERVED = RED
CHANCE = BLUE
FOCUS = ORANGE
NEIGHBOR = GREEN

SEQUENTIAL = ("#ffffcc", "#a1dab4", "#41b6c4", "#2c7fb8", "#253494")
DIVERGING = ("#2166ac", "#67a9cf", "#d1e5f0", "#fddbc7", "#ef8a62", "#b2182b")
CLUSTERS = {
    "HH": "#d7191c",
    "LL": "#2c7bb6",
    "HL": "#fdae61",
    "LH": "#abd9e9",
    "NS": FAINT,
    "isolated": "#5f5f5f",
    "missing": "#a8a8a8",
}
