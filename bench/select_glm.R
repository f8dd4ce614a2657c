# Times the choice of K from 0 to 30 for the Gegenbauer FEXP model of the monthly
# sunspots, in R's glm and in whittle.Select. Run it from the top of the module:
#
#	Rscript bench/select_glm.R

x <- read.csv("data/sunspot_month.csv")$sunspots
n <- length(x)
j <- seq_len((n - 1) %/% 2)
w <- 2 * pi * j / n
y <- Mod(fft(x - mean(x))[j + 1])^2 / n
pole <- -2 * log(abs(4 * sin((w + 0.048) / 2) * sin((w - 0.048) / 2)))
cosines <- 2 * cos(outer(w, 1:30))

best_order <- function() {
  aic <- sapply(0:30, function(K) {
    f <- fitted(glm(y ~ cbind(cosines[, seq_len(K)], pole), family = Gamma("log")))
    2 * sum(log(f) + y / f) + 2 * K
  })
  which.min(aic) - 1
}

cat("glm picks K =", best_order(), "\n")
r_ms <- 1000 * median(replicate(9, system.time(best_order())[["elapsed"]]))
lines <- system2("go", "test -run '^$' -bench SelectSunspots -cpu 1 -count 3 ./whittle", stdout = TRUE)
go_ms <- median(as.numeric(sub(".*\\s([0-9.]+) ns/op.*", "\\1", grep("ns/op", lines, value = TRUE)))) / 1e6
cat(sprintf("glm %.1f ms, Select %.1f ms, ratio %.1f\n", r_ms, go_ms, r_ms / go_ms))
