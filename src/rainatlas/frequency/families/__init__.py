"""The families of distributions, one module each. Shape follows Hosking: k < 0 is a heavy tail."""

from rainatlas.frequency.families import gev, gumbel, kappa, ln2
from rainatlas.frequency.family import Family

FAMILIES: dict[str, Family] = {
    module.FAMILY.name: module.FAMILY for module in (gumbel, ln2, gev, kappa)
}
