# Prints the hazard ratio within strata for the oncology trial of new_trial_test.cpp: the one at which the unadjusted
# Cox model of a very large trial finds 0.72. The patients are synthetic.
library(survival)
set.seed(1)
n <- 1.2e6
treated <- rep(c(0, 1, 1), length.out = n)
risks <- c(1, 1.5, 1.5, 1.5^2)
risk <- rep(risks, each = 3, length.out = n)
baseline <- uniroot(function(hazard) mean(exp(-20 * hazard * risks)) - 0.5, c(0.001, 1), tol = 1e-10)$root

# Centres open evenly over 6 months, and recruitment ends at 24. So 3 of 21 parts enter while they open.
part <- runif(n, 0, 21)
entry <- ifelse(part < 3, sqrt(12 * part), part + 3)

# Each group of twelve shares its exposure and its entry, which removes most of the sampling error.
groups <- n / 12
exposure <- rep(qexp(sample(ppoints(groups))), each = 12)
entry <- rep(entry[seq_len(groups)], each = 12)

unadjusted <- function(ratio) {
    time <- exposure / (baseline * risk * ratio^treated)
    analysis <- quantile(entry + time, 420 / 600)
    exp(coef(coxph(Surv(pmin(time, analysis - entry), entry + time <= analysis) ~ treated)))
}

ratio <- 0.72
for (step in 1:3) {
    ratio <- ratio^(log(0.72) / log(unadjusted(ratio)))
}
cat(sprintf("%.4f\n", ratio))
