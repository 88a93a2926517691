# Refit the least-squares models with base R alone, and say whether they agree with Yearclass's.
#
#     Rscript refit.R
#
# The values come from data/table.csv. The files in least-squares/ say which of its rows and columns were used, and
# what Yearclass found. The exit status is 1 if anything differs.

tolerance <- 1e-6

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- if (length(script)) dirname(gsub("~+~", " ", script[1], fixed = TRUE)) else "."
path_of <- function(name) file.path(here, "least-squares", paste0(name, ".csv"))
given <- function(name, ...) read.csv(path_of(name), ...)

# A comparison's rows, with each predictor standardised.
sample_of <- function(comparison) {
  table <- read.csv(file.path(here, "data", "table.csv"), blank.lines.skip = FALSE)
  setup <- given(paste0(comparison, "-setup"), colClasses = c(predictor_columns = "character"))
  rows <- given(paste0(comparison, "-rows"))
  habitat <- if (is.null(rows$scale)) 1 else rows$scale
  recruits <- table[rows$row, setup$recruits_column] * habitat
  recruits[recruits == 0] <- setup$zero_recruits
  spawners <- table[rows$row, setup$spawners_column] * habitat
  columns <- scan(text = setup$predictor_columns, quiet = TRUE)
  list(
    recruits = recruits, spawners = spawners, y = log(recruits / spawners), n = nrow(rows), rows = rows,
    predictors = scale(as.matrix(table[rows$row, columns, drop = FALSE])), criterion = setup$criterion
  )
}

score_of <- function(fit, sample) {
  n <- sample$n
  p <- fit$rank
  small_sample <- function(k) 2 * k * (k + 1) / (n - k - 1)
  mean_recruits <- sample$spawners * exp(fitted(fit) + sigma(fit)^2 / 2)
  switch(sample$criterion,
    "aicc" = AIC(fit) + small_sample(p + 1),
    "bic" = BIC(fit),
    "aicc-arithmetic" = n * log(sum((sample$recruits - mean_recruits)^2)) + 2 * p + small_sample(p),
    "aicc-published" = n * log(deviance(fit) / n) + 2 * p + small_sample(p)
  )
}

weights_of <- function(scores) {
  relative <- exp(-(scores - min(scores)) / 2)
  relative / sum(relative)
}

# The largest difference, as a share of the largest of Yearclass's values, or of `scale` if that is larger.
agrees <- function(what, ours, theirs, scale = 1) {
  gap <- max(abs(ours - theirs)) / max(abs(theirs), scale)
  same <- isTRUE(gap <= tolerance)
  cat(sprintf("  %-16s %-8s (largest difference %.1e)\n", what, if (same) "agree" else "DIFFER", gap))
  same
}

# log(R/S) = log alpha - beta S + effects, for each subset of the predictors.
check_drivers <- function() {
  sample <- sample_of("drivers")
  theirs <- given("drivers-models")
  effects <- as.matrix(theirs[grep("^effect_", names(theirs))])
  held <- !is.na(effects)
  fits <- lapply(seq_len(nrow(theirs)), function(model) {
    design <- cbind(-sample$spawners, sample$predictors[, held[model, ], drop = FALSE])
    fit <- lm(sample$y ~ design)
    list(coefficients = unname(coef(fit)), sigma = sigma(fit), score = score_of(fit, sample))
  })
  each <- function(part) unlist(lapply(fits, part))
  weights <- weights_of(each(function(fit) fit$score))
  cat(sprintf("Drivers: %d Ricker models of %d rows, by %s\n", nrow(theirs), sample$n, sample$criterion))
  c(
    agrees("log alphas", each(function(fit) fit$coefficients[1]), theirs$log_alpha),
    agrees("betas", each(function(fit) fit$coefficients[2]), theirs$beta, 1 / max(sample$spawners)),
    agrees("sigmas", each(function(fit) fit$sigma), theirs$sigma),
    agrees("scores", each(function(fit) fit$score), theirs$score),
    agrees("weights", weights, theirs$weight),
    if (any(held)) agrees("effects", each(function(fit) fit$coefficients[-(1:2)]), t(effects)[t(held)]),
    if (any(held)) agrees("summed weights", colSums(held * weights), given("drivers-summed-weights")$summed_weight)
  )
}

# The same, with a beta for each region, and one alpha or an alpha for each.
check_regions <- function() {
  sample <- sample_of("regions")
  theirs <- given("regions-models")
  curves <- given("regions-curves")
  fits <- lapply(seq_len(nrow(theirs)), function(model) {
    region <- sample$rows[[paste0("region_in_", model)]]
    regions <- seq_len(max(region))
    within <- outer(region, regions, "==") * 1
    alphas <- if (theirs$shared_alpha[model]) matrix(1, sample$n) else within
    fit <- lm(sample$y ~ 0 + cbind(-within * sample$spawners, alphas, sample$predictors))
    log_alpha <- coef(fit)[length(regions) + pmin(regions, ncol(alphas))]
    list(beta = coef(fit)[regions], log_alpha = log_alpha, rss = deviance(fit), score = score_of(fit, sample))
  })
  each <- function(part) unname(unlist(lapply(fits, `[[`, part)))
  cat(sprintf("Regions: %d groupings of %d rows, by %s\n", nrow(theirs), sample$n, sample$criterion))
  c(
    agrees("log alphas", each("log_alpha"), curves$log_alpha),
    agrees("betas", each("beta"), curves$beta, 1 / max(sample$spawners)),
    agrees("sums of squares", each("rss"), theirs$rss),
    agrees("scores", each("score"), theirs$score),
    agrees("weights", weights_of(each("score")), theirs$weight)
  )
}

checks <- c(
  if (file.exists(path_of("drivers-models"))) check_drivers(),
  if (file.exists(path_of("regions-models"))) check_regions()
)
if (!length(checks)) {
  cat("No least-squares model was fitted to these data, so there is nothing to refit.\n")
} else if (all(checks)) {
  cat("R agrees with Yearclass.\n")
} else {
  cat("R and Yearclass DIFFER.\n")
  if (!interactive()) quit(status = 1)
}
