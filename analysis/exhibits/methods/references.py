"""The publications that a report can cite."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Citation:
    """The words that cite a publication, and its `entry` in the list of references."""

    text: str
    entry: str


@dataclass(frozen=True)
class Reference:
    authors: str
    year: int
    entry: str

    @property
    def parenthetical(self) -> Citation:
        """Return a citation such as "(Seber 1982)"."""
        return Citation(f"({self.authors} {self.year})", self.entry)

    @property
    def narrative(self) -> Citation:
        """Return a citation such as "Darroch (1961)"."""
        return Citation(f"{self.authors} ({self.year})", self.entry)

    @property
    def possessive(self) -> Citation:
        """Return a citation such as "Goodman's (1960)"."""
        return Citation(f"{self.authors}'s ({self.year})", self.entry)


BUCKLAND_AND_GARTHWAITE_1991 = Reference(
    "Buckland and Garthwaite",
    1991,
    "Buckland, S. T., and P. H. Garthwaite. 1991. Quantifying precision of mark-recapture "
    "estimates using the bootstrap and related methods. Biometrics 47:255–268.",
)
DARROCH_1961 = Reference(
    "Darroch",
    1961,
    "Darroch, J. N. 1961. The two-sample capture-recapture census when tagging and sampling are "
    "stratified. Biometrika 48:241–260.",
)
GOODMAN_1960 = Reference(
    "Goodman",
    1960,
    "Goodman, L. A. 1960. On the exact variance of products. Journal of the American Statistical "
    "Association 55:708–713.",
)
HUGGINS_1989 = Reference(
    "Huggins",
    1989,
    "Huggins, R. M. 1989. On the statistical analysis of capture experiments. Biometrika "
    "76:133–140.",
)
SEBER_1982 = Reference(
    "Seber",
    1982,
    "Seber, G. A. F. 1982. The estimation of animal abundance and related parameters, second "
    "edition. Charles Griffin, London.",
)
WELLER_AND_EVANS_2009 = Reference(
    "Weller and Evans",
    2009,
    "Weller, J. L., and D. G. Evans. 2009. Estimation of the escapement of Chinook salmon in the "
    "Unuk River in 2006. Alaska Department of Fish and Game, Fishery Data Series No. 09-02, "
    "Anchorage.",
)
