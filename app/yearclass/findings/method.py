"""A paragraph of a report's methods, and the works that it may cite."""

from dataclasses import dataclass

BAILEY = (
    "Bailey, K. M., T. Zhang, K.-S. Chan, S. M. Porter and A. B. Dougherty. 2012. Near real-time forecasting of "
    "recruitment from larval surveys: application to Alaska pollock."
)
BELETSKY = (
    "Beletsky, D., D. M. Mason, D. J. Schwab, E. S. Rutherford, J. Janssen, D. F. Clapp and J. M. Dettmers. 2007. "
    "Biophysical model of larval yellow perch advection and settlement in Lake Michigan."
)
COLLINGSWORTH = (
    "Collingsworth, P. D., D. B. Bunnell, C. P. Madenjian and S. C. Riley. 2014. Comparative recruitment dynamics of "
    "alewife and bloater in Lakes Michigan and Huron."
)
MADENJIAN = (
    "Madenjian et al. 2005. Recruitment variability of alewives in Lake Michigan. Transactions of the American "
    "Fisheries Society 134:218–230."
)
RICARD = "Ricard et al. 2012. The RAM Legacy Stock Assessment Database."
ROOK = (
    "Rook, B. J., M. J. Hansen and O. T. Gorman. 2012. The spatial scale for cisco recruitment dynamics in Lake "
    "Superior during 1978–2007. North American Journal of Fisheries Management 32:499–514."
)


@dataclass(frozen=True)
class Method:
    title: str
    text: str
    references: tuple[str, ...] = ()

    @classmethod
    def of(cls, title: str, *sentences: str, citing: tuple[str, ...] = ()) -> "Method":
        """An empty sentence has nothing to say."""
        return cls(title, " ".join(filter(None, sentences)), citing)
