# Freezes lme4's fit of the plain cohort model to counts that it simulates. Run it in this folder:
#     Rscript strength_lme4.R
library(lme4)
set.seed(12)
counts <- expand.grid(age = 1:4, year = 2001:2016, survey = c("A", "B"))
counts <- counts[!(counts$survey == "B" & (counts$age == 1 | counts$year %in% c(2001:2003, 2009))), ]
counts <- counts[runif(nrow(counts)) > 0.08, ]
class <- factor(counts$year - counts$age)
visit <- factor(paste(counts$survey, counts$year))
series <- factor(paste(counts$survey, counts$age))
counts$catch <- signif(exp(
  4 - 0.5 * counts$age + (counts$survey == "B") + rnorm(nlevels(class), sd = 0.9)[class] +
    rnorm(nlevels(visit), sd = 0.4)[visit] + rnorm(nrow(counts), sd = 0.35)
), 4)
write.csv(counts[c("survey", "year", "age", "catch")], "strength_lme4_counts.csv", row.names = FALSE, quote = FALSE)

y <- log(counts$catch)
exact <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))
random <- lmer(y ~ 0 + series + (1 | class) + (1 | visit), control = exact)
variances <- c(VarCorr(random)$class, VarCorr(random)$visit, sigma(random)^2)
shrunken <- ranef(random)$class[, 1]

# Year classes as fixed effects, at the same variances, with errors against the first year class.
theta <- getME(random, "theta")["visit.(Intercept)"]
fixed <- lmer(y ~ 0 + series + class + (1 | visit), start = list(theta = unname(theta)), control = lmerControl(optimizer = NULL))
own <- grep("^class", names(fixef(fixed)))
covariance <- rbind(0, cbind(0, as.matrix(vcov(fixed))[own, own])) * (sigma(random) / sigma(fixed))^2

row <- function(values) paste0("[", paste(sprintf("%.8f", values), collapse = ", "), "]")
writeLines(c(
  "{",
  sprintf('"source": "lme4 %s",', packageVersion("lme4")),
  sprintf('"variances": %s,', row(variances)),
  sprintf('"shrunken": %s,', row(shrunken)),
  sprintf('"age_3_of_A_in_2017": %.8f,', predict(
    random, data.frame(series = "A 3", class = "2014", visit = "A 2017"), allow.new.levels = TRUE
  )),
  sprintf('"flat": %s,', row(c(0, fixef(fixed)[own]))),
  sprintf('"flat_covariance": [\n%s\n]', paste(apply(covariance, 1, row), collapse = ",\n")),
  "}"
), "strength_lme4.json")
