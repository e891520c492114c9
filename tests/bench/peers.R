# Times the peers on the speed benchmark's tasks. It prints nanoseconds per simulated patient for coin, for rpact, and for
# rpact with interim looks, and then microseconds per fit for coxph.fit, glm.fit, polr and glm.nb.
suppressMessages({
  library(survival)
  library(coin)
  library(rpact)
})
set.seed(1)
best_of <- function(runs, task) min(replicate(runs, system.time(task())[["elapsed"]]))

n <- 200
resamples <- 200000
trial <- data.frame(time = rexp(n), dead = rbinom(n, 1, 0.8), arm = factor(rep(0:1, n / 2)),
                    stratum = factor(sample(9, n, TRUE)))
coin_seconds <- best_of(3, function() {
  logrank_test(Surv(time, dead) ~ arm | stratum, trial, distribution = approximate(nresample = resamples))
})

trials <- 3000
design <- getDesignGroupSequential(kMax = 1, alpha = 0.025, sided = 1)
rpact_seconds <- best_of(3, function() {
  getSimulationSurvival(design, median2 = 5, hazardRatio = 1, allocation1 = 2, allocation2 = 1, directionUpper = FALSE,
                        accrualTime = c(0, 12), maxNumberOfSubjects = 600, plannedEvents = 599,
                        maxNumberOfIterations = trials, seed = 1)
})

looks <- getDesignGroupSequential(informationRates = c(0.5, 0.75, 1), typeOfDesign = "asOF", alpha = 0.025,
                                  futilityBounds = c(0, 0.5))
looks_seconds <- best_of(3, function() {
  getSimulationSurvival(looks, median2 = 12, hazardRatio = 0.72, allocation1 = 2, allocation2 = 1,
                        directionUpper = FALSE, accrualTime = c(0, 24), dropoutRate1 = 0.035, dropoutRate2 = 0.035,
                        maxNumberOfSubjects = 600, plannedEvents = c(210, 315, 420), maxNumberOfIterations = trials,
                        seed = 1)
})

# Treatment and five factors give 12 terms. Each fit has its own synthetic data.
fits <- 300
samples <- replicate(fits, simplify = FALSE, {
  factors <- lapply(c(2, 3, 3, 3, 3, 4), function(levels) factor(sample(levels, n, TRUE)))
  x <- model.matrix(~ ., as.data.frame(setNames(factors, letters[1:6])))
  score <- drop(x[, -1] %*% rep(c(-0.4, 0.4), 6))
  list(x = x, terms = x[, -1], y = Surv(rexp(n, exp(score)), rbinom(n, 1, 0.8)), responds = rbinom(n, 1, plogis(score)),
       category = factor(findInterval(score + rlogis(n), -3:2)), count = rnbinom(n, 1 / 0.7, mu = 2 * exp(score)))
})
control <- coxph.control()
family <- binomial()
cox_seconds <- best_of(3, function() {
  for (one in samples) coxph.fit(one$terms, one$y, NULL, NULL, NULL, control, NULL, "efron", NULL)
})
glm_seconds <- best_of(3, function() for (one in samples) glm.fit(one$x, one$responds, family = family))
few <- samples[1:50]
polr_seconds <- best_of(3, function() for (one in few) MASS::polr(one$category ~ one$terms, Hess = TRUE))
count_seconds <- best_of(3, function() for (one in few) MASS::glm.nb(one$count ~ one$terms))

cat(1e9 * coin_seconds / (n * resamples), 1e9 * c(rpact_seconds, looks_seconds) / (600 * trials),
    1e6 * c(cox_seconds, glm_seconds) / fits, 1e6 * c(polr_seconds, count_seconds) / length(few), "\n")
