# Writes colon_answers.csv: what R makes of the patients of the example colon-analysis. Run it in this folder.
library(survival)
colon <- subset(read.csv("../../resources/data/colon.csv"), rx != "Lev" & !is.na(differ))
colon$rx <- factor(colon$rx, c("Obs", "Lev+5FU"))
colon$age <- cut(colon$age, c(0, 55, 65, Inf), right = FALSE)
for (name in c("node4", "extent", "differ", "obstruct")) colon[[name]] <- factor(colon[[name]])

answers <- NULL
add <- function(case, what, values) answers <<- rbind(answers, data.frame(case, what, value = sprintf("%.12g", values)))
add_model <- function(case, fit) {
  table <- coef(summary(fit))
  table <- table[rownames(table) != "(Intercept)", ]
  add(case, "estimate", table[, 1])
  add(case, "se", table[, if (inherits(fit, "coxph")) 3 else 2])
  add(case, "p", table[, ncol(table)])
  dropped <- drop1(fit)[2:7, ]
  add(case, "strength", dropped$AIC - drop1(fit)$AIC[1] + 2 * dropped$Df)
  if (inherits(fit, "coxph")) add(case, "zph", cox.zph(fit)$table[, "chisq"])
}

tight <- coxph.control(eps = 1e-11)
add_model("survival", coxph(Surv(time, status) ~ rx + node4 + extent + differ + obstruct + age, colon, control = tight))
add_model("stratified", coxph(Surv(time, status) ~ rx + node4 + extent + differ + obstruct + age + strata(sex), colon,
                              control = tight))
add_model("normal", lm(time ~ rx + node4 + extent + differ + obstruct + age, colon))
add_model("binary", glm(status ~ rx + node4 + extent + differ + obstruct + age, binomial, colon, epsilon = 1e-14))

curve <- summary(survfit(Surv(time, status) ~ 1, subset(colon, rx == "Obs")), censored = TRUE)
add("survival", "km", curve$surv)
add("survival", "km_se", curve$std.err)
add("survival", "at_risk", curve$n.risk)
add("survival", "median", summary(survfit(Surv(time, status) ~ node4, colon))$table[2, "median"])
points <- data.frame(t = curve$time, s = curve$surv)[curve$n.event > 0, ]
add("survival", "hazard_per_1000",
    optimize(function(h) sum((points$s - exp(-h * points$t / 1000))^2), c(0.01, 2), tol = 1e-10)$minimum)
write.csv(answers, "colon_answers.csv", row.names = FALSE, quote = FALSE)
