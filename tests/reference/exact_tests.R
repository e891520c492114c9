# Writes exact_tests.csv: random pairs of 2 x 2 tables, with R's exact p-values. Run it in this folder.
set.seed(1)
rows <- lapply(1:60, function(case) {
  sizes <- sample(if (case <= 50) 1:12 else 100:300, 4, replace = TRUE)
  responses <- rbinom(4, sizes, sample(c(0, 0.2, 0.5, 0.6, 1), 4, replace = TRUE))
  # The experimental arm is first, so that "greater" means that it has more responses.
  order <- c(2, 1, 4, 3)
  tables <- aperm(array(rbind(responses[order], (sizes - responses)[order]), c(2, 2, 2)), c(2, 1, 3))
  pooled <- tables[, , 1] + tables[, , 2]
  stratified <- function(side) mantelhaen.test(tables, exact = TRUE, alternative = side)$p.value
  values <- c(sizes, responses, fisher.test(pooled)$p.value, fisher.test(pooled, alternative = "greater")$p.value,
              stratified("two.sided"), stratified("greater"))
  setNames(values, c(paste0("n", 0:3), paste0("y", 0:3), "two_sided", "one_sided", "stratified_two_sided",
                     "stratified_one_sided"))
})
write.csv(signif(do.call(rbind, rows), 10), "exact_tests.csv", row.names = FALSE, quote = FALSE)
