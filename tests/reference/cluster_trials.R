# Writes a synthetic cluster trial into real_analyses, with R's answers for its two outcomes. Run it in this folder.
library(lme4)
set.seed(1)
wards <- data.frame(ward = sprintf("W%02d", 1:14), arm = rep(c("Usual", "New"), 7), beds = round(runif(14, 10, 40)))
sizes <- sample(3:30, 14, replace = TRUE)
d <- wards[rep(1:14, sizes), ]
shift <- rep(rnorm(14), sizes) + (d$arm == "New")
d$age <- round(rnorm(nrow(d), 60, 10))
d$score <- round(2 * shift + 0.1 * d$age + rnorm(nrow(d), sd = 4), 1)
d$well <- rbinom(nrow(d), 1, plogis(0.9 * shift - 0.03 * (d$age - 50)))
write.csv(d, "real_analyses/synthetic-wards.csv", row.names = FALSE, quote = FALSE)
d$new <- as.numeric(d$arm == "New")

answer <- function(analysis, fit, df, tolerance) {
  found <- coef(summary(fit))["new", 1:2]
  values <- c(found, 2 * pt(-abs(found[1] / found[2]), df))
  data.frame(scenario = "observed", design = "", analysis, measure = c("estimate", "se", "p_value"), over = "",
             reference = signif(values, 10), tolerance = signif(tolerance * abs(values), 2))
}
on_means <- function(values, formula) lm(formula, aggregate(cbind(y = values, new, beds) ~ ward, d, mean))
answers <- function(y, family, mixed) {
  d$y <- y
  residuals <- y - fitted(glm(y ~ beds + age, family, d))
  rbind(answer("Means", on_means(y, y ~ new), 12, 1e-6),
        answer("Means, adjusted", on_means(residuals, y ~ new + beds), 11, 1e-6),
        answer("Mixed", mixed(y ~ new + (1 | ward), d), 12, 2e-3),
        answer("Mixed, adjusted", mixed(y ~ new + scale(beds) + scale(age) + (1 | ward), d), 11, 2e-3),
        answer("Independent", glm(y ~ new, family, d), if (family == "binomial") Inf else nrow(d) - 2, 1e-4))
}
write.csv(answers(d$score, "gaussian", lmer), "real_analyses/wards-score.csv", row.names = FALSE)
write.csv(answers(d$well, "binomial", function(formula, data) glmer(formula, data, binomial, nAGQ = 25)),
          "real_analyses/wards-well.csv", row.names = FALSE)
