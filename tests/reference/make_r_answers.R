# Makes r_trials.csv (small synthetic trials with ties and sparse strata) and r_answers.csv (what R says of them).
# Run from this folder: Rscript make_r_answers.R. It needs survival and coin. The tests read the two files, not R.
library(survival)
suppressMessages(library(coin))
set.seed(20150601)

make_trial <- function(trial, n, grid) {
  stage <- sample(c("I", "II", "III"), n, TRUE, c(0.5, 0.35, 0.15))
  site <- sample(paste0("S", 1:7), n, TRUE, (7:1)^2)
  sex <- sample(c("f", "m"), n, TRUE)
  arm <- sample(c("C", "E"), n, TRUE)
  three <- sample(c("C", "E", "F"), n, TRUE)
  risk <- c(I = 1, II = 1.6, III = 2.5)[stage] * ifelse(arm == "E", 0.6, 1)
  failure <- rexp(n, 0.2 * risk)
  censoring <- runif(n, 1, 15)
  data.frame(trial, arm, three, stage, site, sex, time = ceiling(pmin(failure, censoring) / grid) * grid,
             dead = as.integer(failure <= censoring), score = round(rnorm(n, 20 - 2 * log(risk), 3) / grid) * grid,
             responds = rbinom(n, 1, 1 / (1 + risk)), patient = paste0(arm, sample(n %/% 5, n, TRUE)))
}

trials <- rbind(make_trial("heavy ties", 60, 2), make_trial("some ties", 70, 0.25), make_trial("few ties", 90, 0.001),
                make_trial("level with no events", 80, 0.5))
trials[trials$trial == "level with no events" & trials$stage == "III", c("dead", "responds")] <- 0
write.csv(trials, "r_trials.csv", row.names = FALSE, quote = FALSE)
trials <- read.csv("r_trials.csv")

answers <- NULL
record <- function(analysis, ..., over = "") {
  values <- c(...)
  answers <<- rbind(answers, data.frame(trial = d$trial[1], case, analysis, over, measure = names(values),
                                        value = sprintf("%.12g", values)))
}
record_z <- function(analysis, z, ...) record(analysis, statistic = unname(z), p_value = 2 * pnorm(-abs(unname(z))), ...)
record_test <- function(analysis, test) record(analysis, statistic = unname(test$statistic), p_value = test$p.value)
record_term <- function(analysis, fit, limits, term = "armE", ...) {
  row <- summary(fit)$coefficients[term, ]
  record(analysis, estimate = coef(fit)[[term]], se = sqrt(vcov(fit)[term, term]), p_value = unname(tail(row, 1)),
         lower = limits(fit)[term, 1], upper = limits(fit)[term, 2], ...)
}
record_wald <- function(analysis, fit) {
  b <- coef(fit)[c("threeE", "threeF")]
  chi <- drop(b %*% solve(vcov(fit)[names(b), names(b)], b))
  record(analysis, statistic = chi, p_value = pchisq(chi, 2, lower.tail = FALSE))
}
# The drift is a broken line whose number of pieces grows with the patients, the events or the rarer response.
drift <- function(information) {
  pieces <- floor(sqrt(information) / 2 + 0.5)
  splines::bs((seq_len(nrow(d)) - 1) / nrow(d), knots = seq_len(pieces - 1) / pieces, degree = 1, Boundary.knots = 0:1)
}
record_bias <- function(without, with, correction = 1) {
  record("", selection_bias_chi_squared = 2 * correction * (as.numeric(logLik(with)) - as.numeric(logLik(without))))
}

cox <- function(formula, data = d, ties = "efron") {
  suppressWarnings(coxph(formula, data, ties = ties, control = coxph.control(eps = 1e-11, iter.max = 100)))
}
logistic <- function(formula, data = d) {
  suppressWarnings(glm(formula, binomial, data, control = glm.control(epsilon = 1e-14, maxit = 100)))
}
log_rank_z <- function(formula, data = d) {
  fit <- survdiff(formula, data)
  sum(as.matrix(fit$obs - fit$exp)[2, ]) / sqrt(fit$var[2, 2])
}
# The permutation z of the second group's scores. coin wants at least two patients in each stratum.
shuffled_z <- function(scores, group, stratum = 1) {
  data <- data.frame(scores, group = factor(group), stratum)
  data <- data[ave(scores, data$stratum, FUN = length) > 1, ]
  data$stratum <- factor(data$stratum)
  -statistic(independence_test(scores ~ group | stratum, data))
}
ranks <- function(residuals) rank(round(residuals, 7))

for (d in split(trials, trials$trial)) {
  n <- nrow(d)
  d$order <- 1:n
  d$guess <- -sign(c(0, head(cumsum(ifelse(d$arm == "E", 1, -1)), -1)))
  d$cell <- paste(d$site, d$stage)
  filled <- d[ave(d$order, d$cell, FUN = length) > 1, ]

  case <- "survival"
  record_z("log-rank", log_rank_z(Surv(time, dead) ~ arm))
  record("one-sided", p_value = pnorm(log_rank_z(Surv(time, dead) ~ arm)))
  record_z("stratified log-rank", log_rank_z(Surv(time, dead) ~ arm + strata(cell)))
  record_term("Efron", cox(Surv(time, dead) ~ arm), confint)
  record_term("Breslow", cox(Surv(time, dead) ~ arm, ties = "breslow"), confint)
  record_term("adjusted Efron", cox(Surv(time, dead) ~ arm + stage + sex + strata(site)), confint)
  record_term("adjusted Breslow", cox(Surv(time, dead) ~ arm + stage + sex + strata(site), ties = "breslow"), confint)
  record_term("sequence", cox(Surv(time, dead) ~ arm + order + guess), confint)
  record_z("residual ranks", shuffled_z(ranks(residuals(cox(Surv(time, dead) ~ sex + stage))), d$arm))
  record_bias(cox(Surv(time, dead) ~ arm + drift(sum(dead))), cox(Surv(time, dead) ~ arm + drift(sum(dead)) + guess))

  case <- "normal"
  for (pooled in c(TRUE, FALSE)) {
    test <- t.test(d$score[d$arm == "E"], d$score[d$arm == "C"], var.equal = pooled)
    record(if (pooled) "t" else "Welch", statistic = unname(test$statistic), p_value = test$p.value, se = test$stderr,
           lower = test$conf.int[1], upper = test$conf.int[2])
  }
  record("one-sided", p_value = t.test(score ~ arm, d, var.equal = TRUE, alternative = "less")$p.value)
  record_term("ANCOVA", lm(score ~ arm + stage + sex + site, d), confint)
  record_term("sequence", lm(score ~ arm + order + guess, d), confint)
  record("Wilcoxon", p_value = wilcox.test(score ~ arm, d, exact = FALSE, correct = FALSE)$p.value)
  record_z("van Elteren", shuffled_z(ave(d$score, d$cell, FUN = function(x) rank(x) / (length(x) + 1)), d$arm, d$cell))
  record_z("residual ranks", shuffled_z(ranks(residuals(lm(score ~ sex + stage, d))), d$arm))
  with_guess <- lm(score ~ arm + drift(nrow(d)) + guess, d)
  record_bias(lm(score ~ arm + drift(nrow(d)), d), with_guess, (with_guess$df.residual - 0.5) / nrow(d))

  case <- "binary"
  record("proportions", p_value = prop.test(table(d$arm, d$responds), correct = FALSE)$p.value)
  record("CMH", p_value = mantelhaen.test(filled$arm, filled$responds, filled$cell, correct = FALSE)$p.value)
  record_term("logistic", logistic(responds ~ arm + stage + sex), confint.default)
  record_term("sequence", logistic(responds ~ arm + order + guess), confint.default)
  record_z("residual ranks", shuffled_z(ranks(residuals(logistic(responds ~ sex + stage), "response")), d$arm))
  rarer <- min(table(d$responds))
  record_bias(logistic(responds ~ arm + drift(rarer)), logistic(responds ~ arm + drift(rarer) + guess))

  case <- "repeated"
  pooled <- tapply(residuals(lm(score ~ sex + stage, d)), d$patient, mean)
  record_z("residual ranks", shuffled_z(as.vector(ranks(pooled)), substr(names(pooled), 1, 1)))

  pair <- d[d$three != "E", ]
  case <- "three survival"
  global <- survdiff(Surv(time, dead) ~ three + strata(site), d)
  record("log-rank", statistic = global$chisq, p_value = global$pvalue)
  record_z("log-rank", log_rank_z(Surv(time, dead) ~ three + strata(site), pair), over = "F")
  record_wald("Cox", cox(Surv(time, dead) ~ three + sex + order))
  record_term("Cox", cox(Surv(time, dead) ~ three + sex + order, pair), confint, "threeF", over = "F")

  case <- "three normal"
  record_test("t", oneway.test(score ~ three, d, var.equal = TRUE))
  record_test("Welch", oneway.test(score ~ three, d))
  record_test("Wilcoxon", kruskal.test(score ~ three, d))
  table <- anova(lm(score ~ stage + site + three, d))
  record("ANCOVA", statistic = table["three", "F value"], p_value = table["three", "Pr(>F)"])
  record_term("ANCOVA", lm(score ~ three + stage + site, pair), confint, "threeF", over = "F")

  case <- "three binary"
  record_test("proportions", chisq.test(d$three, d$responds))
  record_test("CMH", mantelhaen.test(d$three, d$responds, d$sex))
  record_wald("logistic", logistic(responds ~ three + sex))
}
write.csv(answers, "r_answers.csv", row.names = FALSE, quote = FALSE)
