# The R half of tools/peers.py. Its arguments are the data and calls, a GAL file, and where to write the answers.
suppressMessages({
  library(spdep)
  library(spatstat)
})
paths <- commandArgs(trailingOnly = TRUE)
given <- jsonlite::fromJSON(paths[1], simplifyDataFrame = FALSE)

as_pattern <- function(one) ppp(one$xy[, 1], one$xy[, 2], window = rescue.rectangle(owin(poly = one$rings)))
invisible(list2env(c(given$numbers, lapply(given$patterns, as_pattern)), globalenv()))
XY <- superimpose(X = X, Y = Y, W = Window(X))
neighbours <- read.gal(paths[2], override.id = TRUE)
lw <- nb2listw(neighbours)
lb <- nb2listw(neighbours, style = "B")

answer <- function(call) {
  set.seed(1)
  capture.output(value <- eval(parse(text = call), globalenv()))
  as.numeric(value)
}
versions <- list(R = as.character(getRversion()))
for (name in c("spdep", "spatstat")) versions[[name]] <- packageDescription(name)$Version
jsonlite::write_json(
  list(versions = versions, answers = lapply(given$calls, answer)), paths[3],
  auto_unbox = TRUE, digits = NA
)
