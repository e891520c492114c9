# Makes small synthetic trials with an ordinal or a count outcome that are hard to fit, and notes what MASS finds.
#   Rscript awkward_ordinals_and_counts.R COUNT FILE        (needs the packages MASS and lpSolve)
# awkward_ordinals_and_counts.csv holds the first 200, and three whose likelihood has two maxima.
# AwkwardOrdinalsAndCountsTest reads another file if EVENHAND_AWKWARD_ORDINALS_AND_COUNTS names one.
library(MASS)

make_trial <- function(number) {
  set.seed(number)
  model <- if (number %% 2 == 0) "ordinal" else "count"
  kind <- c("rare level", "separation", "sparse outcomes", "extreme spread", "collinear terms")[number %/% 2 %% 5 + 1]
  n <- sample(c(8, 12, 20, 40, 100), 1)
  data <- data.frame(arm = sample(rep(0:1, n / 2)), a = sample(0:2, n, TRUE), x = round(rnorm(n), 1))
  data$b <- if (kind == "rare level") sample(0:3, n, TRUE, c(20, 6, 1, 1)) else sample(0:1, n, TRUE)
  if (kind == "collinear terms") data$b <- if (runif(1) < 0.3) data$arm else as.integer(data$a > 0)
  strength <- if (kind == "separation") 3 else 0.5
  predictor <- strength * (rnorm(1) * data$arm + rnorm(3)[data$a + 1] + rnorm(4)[data$b + 1]) + 0.3 * data$x
  data$exposure <- 1
  if (model == "ordinal") {
    cuts <- sort(rnorm(sample(2:9, 1), sd = if (kind == "extreme spread") 4 else 1.5)) + 3 * (kind == "sparse outcomes")
    data$y <- findInterval(predictor + rlogis(n), cuts)
  } else {
    data$exposure <- signif(exp(rnorm(n, sd = sample(c(0, 0.5, 2), 1))), 2)
    mean <- pmin(data$exposure * exp(predictor) * (if (kind == "sparse outcomes") 0.15 else sample(c(1, 5), 1)), 500)
    size <- if (kind == "extreme spread") sample(c(0.2, NA), 1) else sample(c(1, 3, 1e6), 1)
    data$y <- if (is.na(size)) round(mean) else rnbinom(n, size, mu = mean)
  }
  list(kind = kind, model = model, data = data)
}

# The treatment is the last column. A column that repeats the intercept and the earlier ones is left out.
terms_of <- function(data) {
  indicators <- function(values) outer(values, sort(unique(values))[-1], "==") + 0
  x <- cbind(1, indicators(data$a), indicators(data$b), data$x)
  decomposition <- qr(x)
  cbind(x[, sort(decomposition$pivot[seq_len(decomposition$rank)])[-1], drop = FALSE], data$arm)
}

# Each row r is a contrast of the parameters. The likelihood never falls along a direction d with r.d >= 0 for all r.
contrasts_of <- function(trial, x) {
  y <- trial$data$y
  if (trial$model == "count") return(rbind(-cbind(1, x), cbind(1, x)[y > 0, , drop = FALSE]))
  category <- match(y, sort(unique(y)))
  cuts <- seq_len(max(category) - 1)
  rbind(0, cbind(outer(category, cuts, "=="), -x)[category < max(category), , drop = FALSE],
        cbind(-outer(category - 1, cuts, "=="), x)[category > 1, , drop = FALSE])
}

# A parameter has a finite estimate unless such a direction changes it. That is a linear programme, not a fit.
is_finite <- function(contrasts, parameter) {
  furthest <- function(sign) {
    objective <- sign * c(seq_len(ncol(contrasts)) == parameter, -(seq_len(ncol(contrasts)) == parameter))
    solution <- lpSolve::lp("max", objective, rbind(cbind(-contrasts, contrasts), objective), "<=", c(rep(0, nrow(contrasts)), 1))
    stopifnot(solution$status == 0)
    solution$objval
  }
  furthest(1) < 0.5 && furthest(-1) < 0.5
}

# polr refuses two categories, for which the model is the logistic one.
fit_in_r <- function(trial, x) {
  y <- trial$data$y
  if (trial$model == "count") {
    fit_with <- function(control) glm.nb(y ~ x + offset(log(trial$data$exposure)), control = control)
    return(tryCatch(fit_with(glm.control(1e-10, 100)), error = function(error) fit_with(glm.control())))
  }
  if (length(unique(y)) == 2) return(glm(factor(y) ~ x, family = binomial, control = glm.control(1e-12, 100)))
  polr(factor(y) ~ x, Hess = TRUE, start = c(rep(0, ncol(x)), qlogis(head(cumsum(table(y)), -1) / length(y))),
       control = list(reltol = 1e-15, maxit = 2000))
}

# A second opinion on counts, for where glm.nb fails: the best of the Poisson fit and of a search over the dispersion.
fit_by_search <- function(trial, x) {
  y <- trial$data$y
  x <- cbind(1, x)
  offset <- log(trial$data$exposure)
  fit_at <- function(k, beta) {
    value_at <- function(beta) sum(dnbinom(y, 1 / k, mu = exp(offset + x %*% beta), log = TRUE))
    for (iteration in 1:200) {
      mu <- drop(exp(offset + x %*% beta))
      information <- crossprod(x * sqrt(mu * (1 + k * y)) / (1 + k * mu)) + diag(1e-11, ncol(x))
      step <- solve(information, crossprod(x, (y - mu) / (1 + k * mu)), tol = 0)
      before <- value_at(beta)
      while (!isTRUE(value_at(beta + step) >= before - 1e-9)) step <- step / 2
      beta <- beta + step
      if (value_at(beta) - before < 1e-11) break
    }
    list(k = k, beta = beta, mu = drop(exp(offset + x %*% beta)), value = value_at(beta))
  }
  start <- c(log(sum(y) / sum(exp(offset))), rep(0, ncol(x) - 1))
  fits <- lapply(c(0, exp(-6:4)), fit_at, start)
  best <- fits[[which.max(sapply(fits, `[[`, "value"))]]
  around <- if (best$k == 0) c(1e-5, exp(-6)) else c(best$k * exp(-1) * (best$k > exp(-6)) + 1e-5, best$k * exp(1))
  refined <- fit_at(optimize(function(k) fit_at(k, best$beta)$value, around, maximum = TRUE, tol = 1e-7)$maximum, best$beta)
  if (refined$value > best$value) refined else best
}

# For the last term, by the expected information.
variance_in <- function(fit, x) {
  solve(crossprod(cbind(1, x) * sqrt(fit$mu / (1 + fit$k * fit$mu))) + diag(1e-11, ncol(x) + 1), tol = 0)[ncol(x) + 1, ncol(x) + 1]
}

# Near the Poisson limit, the log likelihood that glm.nb reports has lost its digits.
log_likelihood_of <- function(fit) {
  if (inherits(fit, "negbin")) sum(dnbinom(fit$y, fit$theta, mu = fitted(fit), log = TRUE)) else c(logLik(fit))
}

effect_in <- function(fit, x) {
  name <- paste0("x", ncol(x))
  c(coef(fit)[[name]], sqrt(vcov(fit)[name, name]), log_likelihood_of(fit))
}

# From the model without treatment: by the expected information for counts, and by numerical derivatives for categories.
score_statistic <- function(trial, x) {
  y <- trial$data$y
  if (trial$model == "count") {
    null <- fit_by_search(trial, x[, -ncol(x), drop = FALSE])
    return(sum(trial$data$arm * (y - null$mu) / (1 + null$k * null$mu)) * sqrt(variance_in(null, x)))
  }
  null <- fit_in_r(trial, x[, -ncol(x), drop = FALSE])
  category <- match(y, sort(unique(y)))
  start <- if (inherits(null, "polr")) c(null$zeta, coef(null), 0) else c(-coef(null)[1], coef(null)[-1], 0)
  cuts <- seq_len(max(category) - 1)
  log_likelihood <- function(parameters) {
    edges <- c(-Inf, parameters[cuts], Inf)
    predictor <- x %*% parameters[-cuts]
    sum(log(plogis(edges[category + 1] - predictor) - plogis(edges[category] - predictor)))
  }
  step <- 1e-5 * (seq_along(start) == length(start))
  score <- (log_likelihood(start + step) - log_likelihood(start - step)) / 2e-5
  hessian <- optimHess(start, log_likelihood, control = list(ndeps = rep(1e-4, length(start))))
  score * sqrt(solve(-hessian)[length(start), length(start)])
}

row_of <- function(number) {
  trial <- make_trial(number)
  x <- terms_of(trial$data)
  colnames(x) <- seq_len(ncol(x))
  contrasts <- contrasts_of(trial, x)
  finite <- is_finite(contrasts, ncol(contrasts))
  all_finite <- finite && all(sapply(seq_len(ncol(contrasts)), is_finite, contrasts = contrasts))
  or_missing <- function(value, size) tryCatch(suppressWarnings(value), error = function(error) rep(NA, size))
  answer <- if (finite) or_missing(effect_in(fit_in_r(trial, x), x), 3) else rep(NA, 3)
  score <- if (all_finite) or_missing(score_statistic(trial, x), 1) else NA
  searched <- if (finite && trial$model == "count") fit_by_search(trial, x)
  second <- if (is.null(searched)) c(NA, NA) else c(searched$beta[ncol(x) + 1], sqrt(variance_in(searched, x)))
  digits <- function(values) paste(values, collapse = "")
  spaced <- function(values) paste(values, collapse = " ")
  with(trial$data, data.frame(
    number = number, kind = trial$kind, model = trial$model, finite = as.integer(finite),
    estimate = signif(answer[1], 9), se = signif(answer[2], 9), log_likelihood = signif(answer[3], 12), score = signif(score, 7),
    searched_estimate = signif(second[1], 9), searched_se = signif(second[2], 9),
    arm = digits(arm), a = digits(a), b = digits(b), x = spaced(x), y = spaced(y), exposure = spaced(exposure)))
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  write.csv(do.call(rbind, lapply(seq_len(as.integer(arguments[1])), row_of)), arguments[2], row.names = FALSE, quote = FALSE)
}
