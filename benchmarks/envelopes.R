# Times spatstat's L and G envelopes on the files that points.py writes, and writes its curves beside them.
suppressMessages(library(spatstat))
setwd(commandArgs(TRUE)[1])
rings <- read.csv("rings.csv")
xy <- read.csv("points.csv")
window <- owin(poly = lapply(split(rings, rings$ring), function(ring) list(x = ring$x, y = ring$y)))
cities <- ppp(xy$x, xy$y, window = window)

run <- function(name, estimator, correction) {
  r <- scan(paste0(name, "-distances.txt"), quiet = TRUE)
  seconds <- numeric(3)
  for (k in 1:3) {
    seconds[k] <- system.time(
      found <- envelope(cities, estimator, nsim = 99, r = r, correction = correction, fix.n = TRUE, verbose = FALSE)
    )[["elapsed"]]
  }
  write(format(c(median(seconds), found$obs), digits = 15), paste0(name, ".txt"))
}
run("L", Lest, "isotropic")
run("G", Gest, "none")
cat("  spatstat", as.character(packageVersion("spatstat")), "\n")
