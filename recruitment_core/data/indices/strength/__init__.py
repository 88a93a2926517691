"""One strength for each year class, from every age at which every survey counted it.

counts checks the table, and usable chooses from it. terms states the mixed model, covariance and projection do its
algebra, reml fits its variances, and censoring places the zeros. classes and model give strengths and predictions.
agreement judges the counts without the model.
"""
