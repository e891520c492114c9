# The t-test's mean exact type I error at N = 8 under selection bias, by listing all 256 sequences.
# The second column ends the Poisson series early and counts the rest as rejection.
eta <- 1.1905
sequences <- as.matrix(expand.grid(rep(list(0:1), 8)))
gaps <- t(apply(2 * sequences - 1, 1, cumsum))
before <- cbind(0, gaps[, -8])

level <- function(i, cut_short) {
  treated <- sequences[i, ] == 1
  if (sum(treated) %in% c(0, 8)) return(0)
  shift <- -sign(before[i, ]) * eta
  delta <- sqrt(sum(treated) * sum(!treated) / 8) * (mean(shift[treated]) - mean(shift[!treated]))
  half <- sum((shift - ave(shift, treated))^2) / 2
  j <- 0:(if (cut_short) ceiling(half + qpois(0.995, half)) else 200)
  critical <- qt(0.975, 6) * sqrt(1 + j / 3)
  suppressWarnings(1 - sum(dpois(j, half) * (pt(critical, 6 + 2 * j, delta) - pt(-critical, 6 + 2 * j, delta))))
}

by_rule <- function(chance) apply(ifelse(sequences == 1, chance(before), 1 - chance(before)), 1, prod)
within_two <- apply(abs(gaps) <= 2, 1, all)
weights <- list(big_stick = by_rule(function(d) 0.5 - 0.5 * (d >= 2) + 0.5 * (d <= -2)),
                simple = rep(1, 256), efron = by_rule(function(d) 0.5 - sign(d) / 6),
                maximal = within_two & gaps[, 8] == 0, blocks = gaps[, 4] == 0 & gaps[, 8] == 0,
                random_allocation = gaps[, 8] == 0)
levels <- cbind(exact = sapply(1:256, level, FALSE), cut_short = sapply(1:256, level, TRUE))
print(t(sapply(weights, function(w) colSums(w * levels) / sum(w))), digits = 8)
