"""Dynamic linear models of log recruits, whose level, growth and effects drift (Collingsworth et al. 2014)."""
