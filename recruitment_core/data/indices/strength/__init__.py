"""One strength for each year class, from every age at which every survey counted it.

counts checks the table, and usable chooses from it. terms states the mixed model, reml fits its variances, censoring
places the zeros, and model gives strengths and predictions. agreement judges the counts without the model.
"""
