# R's answer to each of Evenhand's tests, for awkward_analyses.R. Each function takes the patients, the arm that is
# compared with control (0 for the test of all arms) and the case's settings.
# An answer is the statistic, the two-sided p-value, the estimate and its standard error. NA means that there is none.
# An infinite statistic means that the arms differ, and that nothing varies within them.
suppressMessages(library(coin))

no_test <- function(estimate = NA, se = NA) c(0, 1, estimate, se)
z_answer <- function(z, estimate = NA, se = NA, df = Inf) {
  if (is.na(z)) no_test(estimate, se) else c(z, 2 * pt(-abs(z), df), estimate, se)
}
wald_answer <- function(estimate, se, case, df = Inf) {
  null <- if (is.na(case$margin)) 0 else if (case$is_ratio) log(case$margin) else case$margin
  z_answer((estimate - null) / se, estimate, se, df)
}
chi_answer <- function(chi, df) if (df == 0) no_test() else c(chi, pchisq(chi, df, lower.tail = FALSE), NA, NA)
f_answer <- function(f, contrasts, df) c(f, pf(f, contrasts, df, lower.tail = FALSE), NA, NA)

# The scores of the experimental arms. A generalized inverse allows for arms that carry no information.
scores_answer <- function(u, v, arm) {
  if (arm > 0) return(z_answer(if (v > 1e-7) u / sqrt(v) else NA))
  parts <- eigen(v, symmetric = TRUE)
  kept <- parts$values > 1e-7
  chi_answer(sum(crossprod(parts$vectors[, kept, drop = FALSE], u)^2 / parts$values[kept]), sum(kept))
}

# Shuffles the scores within strata. coin refuses a stratum of one patient, who adds nothing.
permutation_answer <- function(d, scores, arm) {
  d$scores <- scores
  d <- d[ave(d$y, d$stratum, FUN = length) > 1, ]
  if (length(unique(d$arm)) < 2) return(no_test())
  test <- try(independence_test(scores ~ factor(-arm) | factor(stratum), d, teststat = "quadratic"), silent = TRUE)
  if (inherits(test, "try-error")) return(no_test())
  scores_answer(as.vector(statistic(test, "centered")), drop(covariance(test)), arm)
}

covariates_of <- function(d, case) {
  cbind(matrix(0, nrow(d), 0), if ("a" %in% case$covariates) indicators(d$a, sort(unique(d$a))[-1]),
        if ("x" %in% case$covariates) (d$x - 60) / 10)
}
independent <- function(x) {
  decomposition <- qr(x)
  x[, sort(decomposition$pivot[seq_len(decomposition$rank)]), drop = FALSE]
}

# The terms of the null hypothesis, and those that are tested.
model_terms <- function(d, arm, case, intercepts = indicators(d$stratum, unique(d$stratum))) {
  tested <- if (arm > 0) arm else sort(unique(d$arm))[-1]
  others <- if (arm > 0) setdiff(d$arm, c(0, arm))
  list(null = independent(cbind(intercepts, covariates_of(d, case), indicators(d$arm, as.numeric(others)))),
       tested = indicators(d$arm, tested))
}

linear_answer <- function(d, arm, case) {
  terms <- model_terms(d, arm, case)
  without <- lm(d$y ~ 0 + terms$null)
  with <- lm(d$y ~ 0 + terms$null + terms$tested)
  contrasts <- with$rank - without$rank
  is_constant <- all(ave(d$y, d$stratum, FUN = function(y) max(y) - min(y)) == 0)
  if (contrasts == 0 || with$df.residual == 0 || is_constant) return(no_test())
  if (arm == 0 && deviance(without) < 1e-20) return(no_test())
  last <- length(coef(with))
  if (deviance(with) < 1e-20) return(perfect_answer(if (arm > 0) coef(with)[[last]] else NA, case))
  if (arm == 0) return(f_answer(max(anova(without, with)$F[2], 0, na.rm = TRUE), contrasts, with$df.residual))
  wald_answer(coef(with)[[last]], sqrt(vcov(with)[last, last]), case, with$df.residual)
}

perfect_answer <- function(estimate, case) {
  gap <- estimate - if (is.na(case$margin)) 0 else case$margin
  if (is.na(gap)) c(Inf, 0, NA, NA) else if (abs(gap) < 1e-10) no_test(0, 0) else c(sign(gap) * Inf, 0, estimate, 0)
}

welch_answer <- function(d, arm, case) {
  d <- d[ave(d$y, d$arm, FUN = length) > 1, ]
  if (length(unique(d$arm)) < 2 || var(d$y) == 0) return(no_test())
  variances <- tapply(d$y, d$arm, var)
  if (arm == 0) {
    # oneway.test divides by each variance. This finds its limit by moving the equal values a little apart, to the same
    # sum of squares in each arm.
    d$y <- d$y + ave(d$y, d$arm, FUN = function(y) if (var(y) == 0) 1e-7 * scale(seq_along(y)) / sqrt(length(y) - 1) else 0)
    test <- oneway.test(y ~ arm, d)
    return(if (test$statistic > 1e9) c(Inf, 0, NA, NA) else f_answer(test$statistic, test$parameter[1], test$parameter[2]))
  }
  if (all(variances == 0)) return(perfect_answer(diff(tapply(d$y, d$arm, mean)), case))
  test <- t.test(d$y[d$arm == arm], d$y[d$arm == 0])
  wald_answer(-diff(test$estimate), test$stderr, case, test$parameter)
}

mixed_answer <- function(d, arm, case) {
  terms <- model_terms(d, arm, case, intercepts = 1)
  d$terms <- independent(cbind(terms$null, terms$tested))
  tested <- setdiff(seq_len(ncol(d$terms)), seq_len(ncol(terms$null)))
  if (length(tested) == 0 || var(d$y) == 0) return(no_test())
  # With one term for each column, lme counts the degrees of freedom column by column.
  columns <- paste0("term", seq_len(ncol(d$terms))[-1])
  d[columns] <- d$terms[, -1]
  control <- nlme::lmeControl(msTol = 1e-12, tolerance = 1e-12, niterEM = 200, msMaxIter = 500, returnObject = TRUE)
  fit <- nlme::lme(reformulate(columns, "y"), d, ~ 1 | stratum, control = control)
  df <- fit$fixDF$X[[max(tested)]]
  if (df <= 0) return(no_test())
  beta <- nlme::fixef(fit)[tested]
  if (fit$sigma < 1e-6) return(perfect_answer(if (arm > 0) beta else NA, case))
  v <- vcov(fit)[tested, tested]
  if (arm > 0) wald_answer(beta, sqrt(v), case, df) else f_answer(sum(beta * solve(v, beta)) / length(beta), length(beta), df)
}

logistic_fit <- function(y, x) {
  fit_from <- function(start) glm(y ~ 0 + x, family = binomial, start = start, control = glm.control(1e-12, 100))
  # The covariances of glm are those of its last step but one, so it takes one more.
  fit_from(coef(fit_from(NULL)))
}
cox_fit <- function(d, columns, ties) {
  formula <- if (ncol(columns) == 0) Surv(y, event) ~ strata(stratum) else Surv(y, event) ~ columns + strata(stratum)
  coxph(formula, d, ties = ties, control = coxph.control(eps = 1e-11, toler.chol = 1e-13, iter.max = 200))
}

# The rows whose products with the coefficients make up the likelihood. See awkward_fits.R.
likelihood_rows <- function(d, x, case) {
  is_cox <- case$outcome == "survival"
  contrasts_of(list(model = if (is_cox) "cox" else "logistic",
                    data = data.frame(stratum = d$stratum, time = d$y, event = if (is_cox) d$event else d$y)), x)
}

# Whether the likelihood has a direction in which it never falls, and in which this sum of the coefficients grows.
can_grow <- function(rows, weights) {
  objective <- c(weights, -weights)
  lpSolve::lp("max", objective, rbind(cbind(-rows, rows), objective), "<=", c(rep(0, nrow(rows)), 1))$objval > 0.5
}
is_finite_term <- function(rows, term) {
  weights <- as.numeric(seq_len(ncol(rows)) == term)
  !can_grow(rows, weights) && !can_grow(rows, -weights)
}

likelihood_answer <- function(d, arm, case) {
  is_cox <- case$outcome == "survival"
  terms <- if (is_cox) model_terms(d, arm, case, intercepts = NULL) else model_terms(d, arm, case)
  all <- cbind(terms$null, terms$tested)
  decomposition <- qr(likelihood_rows(d, all, case))
  kept <- sort(decomposition$pivot[seq_len(decomposition$rank)])
  x <- all[, kept, drop = FALSE]
  tested <- which(kept > ncol(terms$null))
  if (length(tested) == 0) return(no_test())
  fit_of <- function(x) if (is_cox) cox_fit(d, x, case$ties) else logistic_fit(d$y, x)
  with <- fit_of(x)
  without <- fit_of(x[, -tested, drop = FALSE])
  rows <- likelihood_rows(d, x, case)
  is_finite <- all(vapply(tested, is_finite_term, TRUE, rows = rows))
  beta <- coef(with)[tested]
  v <- vcov(with)[tested, tested]
  estimate <- if (is_finite && arm > 0) c(beta, sqrt(v)) else c(NA, NA)
  if (case$option == "score") {
    return(c(model_score_answer(d, x, tested, without, arm, case)[1:2], estimate))
  }
  if (case$option == "wald" && arm > 0) return(if (is_finite) wald_answer(beta, sqrt(v), case) else no_test())
  if (case$option == "wald" && is_finite) return(chi_answer(sum(beta * solve(v, beta)), length(tested)))
  chi <- max(2 * (as.numeric(logLik(with)) - as.numeric(logLik(without))), 0)
  if (arm == 0) chi_answer(chi, length(tested)) else c(z_answer(sign(beta) * sqrt(chi))[1:2], estimate)
}

# The score and the information at the fit of the null hypothesis.
model_score_answer <- function(d, x, tested, without, arm, case) {
  if (case$outcome == "survival") {
    predictors <- x[, -tested, drop = FALSE] %*% as.numeric(replace(coef(without), is.na(coef(without)), 0))
    u <- 0
    information <- 0
    for (i in which(d$event == 1)) {
      at_risk <- d$y >= d$y[i] & d$stratum == d$stratum[i]
      tied <- at_risk & d$y == d$y[i] & d$event == 1
      gone <- if (case$ties == "efron") sum(which(tied) < i) / sum(tied) else 0
      risks <- (exp(predictors - max(predictors[at_risk])) * (1 - gone * tied))[at_risk]
      moments <- cov.wt(x[at_risk, , drop = FALSE], risks, method = "ML")
      u <- u + x[i, ] - moments$center
      information <- information + moments$cov
    }
  } else {
    u <- drop(crossprod(x, d$y - fitted(without)))
    information <- crossprod(x, fitted(without) * (1 - fitted(without)) * x)
  }
  v <- information[tested, tested]
  if (length(tested) < ncol(x)) {
    shared <- information[tested, -tested, drop = FALSE]
    v <- v - shared %*% MASS::ginv(information[-tested, -tested, drop = FALSE], 1e-9) %*% t(shared)
  }
  scores_answer(u[tested], drop(v), arm)
}

logrank_answer <- function(d, arm, case) {
  # survdiff itself stops where the covariance matrix is singular.
  fit <- survival:::survdiff.fit(Surv(d$y, d$event), factor(d$arm), factor(d$stratum))
  scores_answer(rowSums(as.matrix(fit$observed - fit$expected))[-1], fit$var[-1, -1], arm)
}

# The formulas of Ye, Shao and Yi (2024), summed over each stratum's times of events.
adjusted_logrank_answer <- function(d, arm, case) {
  treated <- d$arm == arm
  derived <- numeric(nrow(d))
  for (i in which(d$event == 1)) {
    at_risk <- d$y >= d$y[i] & d$stratum == d$stratum[i]
    other_share <- ifelse(treated, mean(!treated[at_risk]), mean(treated[at_risk]))
    derived <- derived + other_share * ((seq_len(nrow(d)) == i) - at_risk / sum(at_risk))
  }
  x <- covariates_of(d, case)
  centred <- function(rows) x[rows, , drop = FALSE] - apply(x[rows, , drop = FALSE], 2, ave, d$stratum[rows])
  fitted_by <- function(rows) {
    if (ncol(x) == 0) return(numeric(nrow(d)))
    slopes <- lm.fit(zapsmall(cbind(1, centred(rows)), 12)[, -1, drop = FALSE], derived[rows])$coefficients
    drop(centred(TRUE) %*% replace(slopes, is.na(slopes), 0))
  }
  control <- fitted_by(!treated)
  experimental <- fitted_by(treated)
  sizes <- ave(d$y, d$stratum, FUN = length)
  explained <- mean(treated) * mean(!treated) * sum((control + experimental)^2 * sizes / pmax(sizes - 1, 1))
  variance <- survival:::survdiff.fit(Surv(d$y, d$event), factor(d$arm), factor(d$stratum))$var[2, 2]
  scores_answer(sum((derived - experimental)[treated]) - sum((derived - control)[!treated]), variance - explained, arm)
}

wilcoxon_answer <- function(d, arm, case) {
  if (case$strata) return(permutation_answer(d, ave(d$y, d$stratum, FUN = function(y) rank(y) / (length(y) + 1)), arm))
  if (var(d$y) == 0) return(no_test())
  test <- kruskal.test(d$y, d$arm)
  if (arm == 0) return(chi_answer(test$statistic, test$parameter))
  z_answer(sign(diff(tapply(rank(d$y), d$arm, mean))) * sqrt(max(test$statistic, 0)))
}

proportions_answer <- function(d, arm, case) {
  if (case$strata) return(permutation_answer(d, d$y, arm))
  if (var(d$y) == 0) return(no_test())
  test <- chisq.test(table(d$arm, d$y), correct = FALSE)
  if (arm == 0) return(chi_answer(test$statistic, test$parameter))
  z_answer(sign(diff(tapply(d$y, d$arm, mean))) * sqrt(test$statistic))
}

# The restricted rates come from a numerical search. The answer ends with the limits of the 95% interval.
risk_difference_answer <- function(d, arm, case) {
  if (arm == 0) return(proportions_answer(d, arm, case))
  strata <- Filter(function(one) length(unique(one$arm)) == 2, split(d, d$stratum))
  if (length(strata) == 0) return(no_test())
  n <- vapply(strata, function(one) as.vector(table(one$arm)), c(0, 0))
  rates <- vapply(strata, function(one) as.vector(tapply(one$y, one$arm, mean)), c(0, 0))
  weights <- n[1, ] * n[2, ] / colSums(n)
  estimate <- weighted.mean(rates[2, ] - rates[1, ], weights)
  z_at <- function(difference) {
    variances <- vapply(seq_along(strata), function(s) {
      slope <- function(p) sum(n[, s] * (rates[, s] - p - c(0, difference)) / ((p + c(0, difference)) * (1 - p - c(0, difference))))
      ends <- c(max(0, -difference), min(1, 1 - difference))
      inner <- ends + c(1e-13, -1e-13)
      p <- if (slope(inner[1]) <= 0) ends[1] else if (slope(inner[2]) >= 0) ends[2] else uniroot(slope, inner, tol = 1e-14)$root
      sum((p + c(0, difference)) * (1 - p - c(0, difference)) / n[, s]) * sum(n[, s]) / (sum(n[, s]) - 1)
    }, 0)
    sum(weights) * (estimate - difference) / sqrt(sum(weights^2 * variances))
  }
  limit <- function(side) {
    if (side * estimate > 1 - 1e-9) return(side)
    uniroot(function(x) z_at(x) + side * qnorm(0.975), sort(c(estimate + side * 1e-7, side * (1 - 1e-9))), tol = 1e-12)$root
  }
  se <- sqrt(sum(weights^2 * colSums(rates * (1 - rates) / n))) / sum(weights)
  c(z_answer(z_at(if (is.na(case$margin)) 0 else case$margin), estimate, se), limit(-1), limit(1))
}

residual_ranks_answer <- function(d, arm, case) {
  x <- independent(cbind(indicators(d$stratum, unique(d$stratum)), covariates_of(d, case)))
  if (case$outcome == "survival" && sum(d$event) == 0) return(no_test())
  residuals <- switch(case$outcome, normal = lm.fit(x, d$y)$residuals, binary = d$y - fitted(logistic_fit(d$y, x)),
                      survival = residuals(cox_fit(d, covariates_of(d, case), "efron")))
  d$stratum <- 0
  # As in Evenhand, neighbours that differ only by rounding error are tied.
  tolerance <- 1e-8 * if (case$outcome == "normal") diff(range(d$y)) else 1
  groups <- cumsum(c(TRUE, diff(sort(residuals)) > tolerance + 1e-14))
  permutation_answer(d, rank(groups[rank(residuals, ties.method = "first")]), arm)
}

# Each patient's prediction under each arm, or NULL if the data do not determine those that are needed. An arm in which
# nobody or everybody responds predicts that for everyone.
standardized_predictions <- function(d, arms, needed, case) {
  base <- independent(cbind(1, covariates_of(d, case)))
  under <- function(arm) cbind(base, indicators(rep(arm, length.out = nrow(d)), arms[-1]))
  x <- under(d$arm)
  if (qr(x)$rank < ncol(x)) return(NULL)
  if (case$outcome == "normal") {
    if (nrow(x) == ncol(x)) return(NULL)
    return(vapply(arms, function(arm) drop(under(arm) %*% lm.fit(x, d$y)$coefficients), d$y + 0))
  }
  is_alike <- vapply(arms, function(arm) length(unique(d$y[d$arm == arm])) == 1, TRUE)
  rows <- likelihood_rows(d, x, case)
  # The likelihood is flat in the directions that change no patient whose log odds are finite.
  finite_rows <- rows[!apply(rows, 1, can_grow, rows = rows), , drop = FALSE]
  flat <- if (nrow(finite_rows) == 0) diag(ncol(x)) else MASS::Null(t(finite_rows))
  is_like_a_patient <- function(point) any(colSums(abs(t(x %*% flat) - drop(point %*% flat))) < 1e-8)
  for (arm in intersect(arms[!is_alike], needed)) {
    if (!all(apply(under(arm), 1, is_like_a_patient))) return(NULL)
  }
  beta <- coef(logistic_fit(d$y, x))
  vapply(seq_along(arms), function(i) {
    if (is_alike[i]) rep(d$y[d$arm == arms[i]][1], nrow(d)) + 0 else plogis(drop(under(arms[i]) %*% beta))
  }, d$y + 0)
}

# The covariance is that of Ye, Bannick, Yi and Shao (2023).
standardized_answer <- function(d, arm, case) {
  arms <- sort(unique(d$arm))
  compared <- if (arm > 0) c(0, arm) else arms
  if (min(table(d$arm)[as.character(compared)]) < 2 || var(d$y) == 0) return(no_test())
  predictions <- standardized_predictions(d, arms, compared, case)
  if (is.null(predictions)) return(no_test())
  predictions <- predictions[, match(compared, arms)]
  q <- t(vapply(compared, function(a) drop(cov(d$y[d$arm == a], predictions[d$arm == a, ])), compared + 0))
  m <- cov(predictions)
  residual <- vapply(compared, function(a) var(d$y[d$arm == a]), 0) + diag(m) - 2 * diag(q)
  v <- (q + t(q) - m) / nrow(d) + diag(residual / vapply(compared, function(a) sum(d$arm == a), 0))
  means <- colMeans(predictions)
  means[abs(means) < 1e-9] <- 0
  means[abs(means - 1) < 1e-9] <- 1
  scaled <- switch(case$option, difference = means, ratio = log(means), odds_ratio = qlogis(means))
  slopes <- switch(case$option, difference = 1 + 0 * means, ratio = 1 / means, odds_ratio = 1 / (means * (1 - means)))
  if (!all(is.finite(scaled))) return(no_test())
  jacobian <- cbind(-slopes[1], diag(slopes[-1], length(compared) - 1))
  u <- scaled[-1] - scaled[1]
  v <- jacobian %*% v %*% t(jacobian)
  if (arm > 0) return(if (v > 1e-10) wald_answer(u, sqrt(drop(v)), case) else no_test())
  parts <- eigen(v, symmetric = TRUE)
  is_flat <- abs(parts$values) < 1e-10
  gaps <- drop(crossprod(parts$vectors, u))
  if (all(is_flat) || any(parts$values < -1e-10) || any(abs(gaps[is_flat]) > 1e-6)) return(no_test())
  chi_answer(sum(gaps[!is_flat]^2 / parts$values[!is_flat]), length(u))
}

answer_by_test <- list(
  logrank = logrank_answer, adjusted_logrank = adjusted_logrank_answer, cox = likelihood_answer, t = linear_answer,
  welch = welch_answer, ancova = linear_answer, mixed = mixed_answer, wilcoxon = wilcoxon_answer,
  proportions = proportions_answer, risk_difference = risk_difference_answer, logistic = likelihood_answer,
  standardized = standardized_answer, residual_ranks = residual_ranks_answer)
