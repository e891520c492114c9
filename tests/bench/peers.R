# Times the peers on the speed benchmark's tasks, and prints nanoseconds per simulated patient: coin's, then rpact's.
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
cat(1e9 * coin_seconds / (n * resamples), 1e9 * rpact_seconds / (600 * trials), "\n")
