# Makes r_trials.csv (small synthetic trials with ties and sparse strata) and r_answers.csv (what R says of them).
# Run from this folder: Rscript make_r_answers.R. The tests read the two files and do not need R.
library(survival)
set.seed(20150601)

make_trial <- function(trial, n, grid) {
  stage <- sample(c("I", "II", "III"), n, TRUE, c(0.5, 0.35, 0.15))
  site <- sample(paste0("S", 1:7), n, TRUE, (7:1)^2)
  sex <- sample(c("f", "m"), n, TRUE)
  arm <- sample(c("C", "E"), n, TRUE)
  failure <- rexp(n, 0.2 * c(I = 1, II = 1.6, III = 2.5)[stage] * ifelse(arm == "E", 0.6, 1))
  censoring <- runif(n, 1, 15)
  data.frame(trial, arm, stage, site, sex, time = ceiling(pmin(failure, censoring) / grid) * grid,
             dead = as.integer(failure <= censoring))
}

trials <- rbind(make_trial("heavy ties", 60, 2), make_trial("some ties", 45, 0.25), make_trial("few ties", 90, 0.001),
                make_trial("level with no events", 50, 0.5))
trials$dead[trials$trial == "level with no events" & trials$stage == "I"] <- 0
write.csv(trials, "r_trials.csv", row.names = FALSE, quote = FALSE)

answers <- NULL
record <- function(trial, analysis, ...) {
  values <- c(...)
  answers <<- rbind(answers, data.frame(trial, analysis, measure = names(values), value = sprintf("%.12g", values)))
}

log_rank <- function(data, name, formula) {
  fit <- survdiff(formula, data)
  z <- sum(as.matrix(fit$obs - fit$exp)[2, ]) / sqrt(fit$var[2, 2])
  record(data$trial[1], name, statistic = z, p_value = 2 * pnorm(-abs(z)))
}

cox <- function(data, name, formula, ties = "efron") {
  fit <- suppressWarnings(coxph(formula, data, ties = ties, control = coxph.control(eps = 1e-11, iter.max = 100)))
  row <- summary(fit)$coefficients["armE", ]
  record(data$trial[1], name, estimate = row[["coef"]], se = row[["se(coef)"]], p_value = row[["Pr(>|z|)"]],
         lower = confint(fit)["armE", 1], upper = confint(fit)["armE", 2])
}

for (data in split(trials, trials$trial)) {
  log_rank(data, "log-rank", Surv(time, dead) ~ arm)
  log_rank(data, "stratified log-rank", Surv(time, dead) ~ arm + strata(site, stage))
  cox(data, "Efron", Surv(time, dead) ~ arm)
  cox(data, "Breslow", Surv(time, dead) ~ arm, "breslow")
  cox(data, "adjusted Efron", Surv(time, dead) ~ arm + stage + sex + strata(site))
  cox(data, "adjusted Breslow", Surv(time, dead) ~ arm + stage + sex + strata(site), "breslow")
}
write.csv(answers, "r_answers.csv", row.names = FALSE, quote = FALSE)
