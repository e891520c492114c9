# Makes small synthetic trials that are hard to analyze, and notes what R finds with every test and contrast.
#   Rscript awkward_analyses.R COUNT FILE      (from this folder; needs survival, nlme, coin, MASS and lpSolve)
# COUNT is the number of trials for each row of `variants`. awkward_analyses.csv holds the first 20 of each.
# AwkwardAnalysesTest reads another file if EVENHAND_AWKWARD_ANALYSES names one.
source("awkward_fits.R")
source("awkward_answers.R")

variants <- read.table(header = TRUE, text = "
  outcome  test             option           strata covariates margin all_arms
  survival logrank          -                1      0          0      0
  survival adjusted_logrank -                1      1          0      0
  survival cox              wald             1      1          1      1
  survival cox              likelihood_ratio 1      1          0      1
  survival cox              score            1      1          0      1
  survival residual_ranks   -                1      1          0      0
  normal   t                -                0      0          1      1
  normal   welch            -                0      0          1      0
  normal   ancova           -                1      1          1      1
  normal   mixed            -                0      1          1      1
  normal   wilcoxon         -                1      0          0      0
  normal   standardized     difference       0      1          1      1
  normal   standardized     ratio            0      1          1      1
  normal   residual_ranks   -                1      1          0      0
  binary   proportions      -                1      0          0      0
  binary   risk_difference  -                1      0          1      0
  binary   logistic         wald             1      1          1      1
  binary   logistic         likelihood_ratio 1      1          0      1
  binary   logistic         score            1      1          0      1
  binary   standardized     difference       0      1          1      1
  binary   standardized     ratio            0      1          1      1
  binary   standardized     odds_ratio       0      1          1      1
  binary   residual_ranks   -                1      1          0      0")

awkward_kinds <- c("arms all alike", "empty strata", "heavy ties", "tiny arms", "rare events")

draw_patients <- function(kind, outcome, arms) {
  n <- sample(c(8, 14, 24, 50), 1)
  d <- data.frame(arm = sample(arms, n, TRUE) - 1, a = sample(0:2, n, TRUE), x = sample(40:80, n, TRUE),
                  stratum = sample(0:2, n, TRUE))
  odd_arm <- sample(arms, 1) - 1
  if (kind == "tiny arms") {
    d$arm <- setdiff(0:(arms - 1), odd_arm)[sample(arms - 1, n, TRUE)]
    d$arm[sample(n, sample(0:2, 1))] <- odd_arm
  }
  if (kind == "empty strata") {
    # Most strata lack an arm, and sometimes one arm has a stratum to itself.
    d$stratum <- sample(0:8, n, TRUE, 0.6^(0:8))
    if (runif(1) < 0.3) d$stratum[d$arm == odd_arm] <- 9
  }
  risk <- 0.4 * d$arm + 0.6 * d$a + (d$x - 60) / 20 + rnorm(10, 0, 0.5)[d$stratum + 1] - 1
  is_rare <- kind == "rare events"
  d$event <- rbinom(n, 1, if (is_rare) 0.15 else 0.8)
  d$y <- switch(outcome, survival = rank(rexp(n, exp(risk)), ties.method = "first"),
                normal = if (is_rare) d$event * sample(5, n, TRUE) else round(3 + risk + rnorm(n), 2),
                binary = rbinom(n, 1, plogis(risk - 2.5 * is_rare)))
  if (kind == "heavy ties") {
    d$x <- 20 * round(d$x / 20)
    if (outcome != "binary") d$y <- ceiling(rank(d$y, ties.method = "first") / n * sample(4, 1))
  }
  if (kind == "arms all alike") {
    for (arm in union(odd_arm, sample(arms, rbinom(1, 1, 0.3)) - 1)) {
      if (outcome == "survival") d$event[d$arm == arm] <- 0 else d$y[d$arm == arm] <- sample(0:1, 1)
    }
  }
  d
}

make_case <- function(variant, number) {
  set.seed(1e5 * variant + number)
  offer <- variants[variant, ]
  chance <- function(is_offered, probability) is_offered == 1 && runif(1) < probability
  case <- list(outcome = offer$outcome, test = offer$test, option = offer$option, arms = sample(2:4, 1, prob = 3:1),
               kind = awkward_kinds[number %% length(awkward_kinds) + 1])
  case$strata <- chance(offer$strata, if (case$kind == "empty strata") 1 else 0.3)
  case$covariates <- c("a", "x")[c(chance(offer$covariates, 0.5), chance(offer$covariates, 0.5))]
  case$all_arms <- case$arms > 2 && chance(offer$all_arms, 0.6)
  case$ties <- if (case$test == "cox") sample(c("efron", "breslow"), 1) else "efron"
  case$is_ratio <- case$test %in% c("cox", "logistic") || case$option %in% c("ratio", "odds_ratio")
  case$margin <- if (!chance(offer$margin, 0.25)) NA else if (case$is_ratio) 1.3 else -0.1
  case$data <- draw_patients(case$kind, case$outcome, case$arms)
  case
}

# One answer for each comparison, with the test of all arms first. It is "error" where R stops.
answers_of <- function(case) {
  has_global <- case$arms > 2 && is.na(case$margin) && case$test != "adjusted_logrank"
  vapply(c(if (has_global) 0, seq_len(case$arms - 1)), function(arm) {
    d <- case$data
    if (arm > 0 && !case$all_arms) d <- d[d$arm %in% c(0, arm), ]
    if (!case$strata && case$test != "mixed") d$stratum <- rep(0, nrow(d))
    can_compare <- if (arm > 0) all(c(0, arm) %in% d$arm) else length(unique(d$arm)) > 1
    answer <- if (can_compare) try(suppressWarnings(answer_by_test[[case$test]](d, arm, case)), silent = TRUE) else no_test()
    if (inherits(answer, "try-error")) "error" else paste(sprintf("%.9g", answer), collapse = " ")
  }, "")
}

case_row <- function(variant, number) {
  case <- make_case(variant, number)
  spaced <- function(values) paste(values, collapse = " ")
  digits <- function(values) paste(values, collapse = "")
  with(case, data.frame(
    number, kind, outcome, test, option, arms, strata = as.integer(strata), covariates = spaced(covariates),
    all_arms = as.integer(all_arms), ties, margin, answers = paste(answers_of(case), collapse = "|"),
    arm = digits(data$arm), a = digits(data$a), stratum = digits(data$stratum),
    event = if (outcome == "survival") digits(data$event) else "", x = spaced(data$x), y = spaced(data$y)))
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  cases <- expand.grid(number = seq_len(as.integer(arguments[1])), variant = seq_len(nrow(variants)))
  rows <- do.call(rbind, Map(case_row, cases$variant, cases$number))
  write.csv(rows, arguments[2], row.names = FALSE, quote = FALSE, na = "")
}
