"""The Ricker curve with predictors: log(R/S) = log alpha - beta S + sum of c X + e."""
