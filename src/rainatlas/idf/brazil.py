"""Whether a place is in Brazil, where the named ratios were measured."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rainatlas.core.arrays import Mask

#: A rough outline, as longitude and latitude. It is within some 40 km of the land border, and
#: runs well out to sea. It decides a default, and is not for drawing.
_OUTLINE = """
-53.37 -33.75  -53.53 -33.15  -53.10 -32.72  -53.75 -32.07  -54.60 -31.47  -55.57 -30.88
-56.02 -31.07  -56.05 -30.78  -56.82 -30.10  -57.64 -30.19  -56.55 -29.10  -55.70 -28.20
-54.80 -27.53  -53.82 -27.15  -53.65 -26.20  -53.90 -25.62  -54.60 -25.58  -54.27 -24.07
-54.65 -23.82  -55.42 -23.95  -55.65 -22.62  -55.85 -22.28  -56.40 -22.08  -57.98 -22.10
-57.85 -20.95  -58.16 -20.17  -57.50 -18.20  -58.40 -17.20  -58.33 -16.27  -60.17 -16.26
-60.25 -15.10  -60.48 -13.80  -61.85 -13.53  -63.10 -12.63  -64.40 -12.45  -65.35 -11.10
-65.38 -9.70   -66.63 -9.90   -68.60 -11.12  -69.57 -10.95  -70.62 -11.00  -70.50 -9.43
-71.30 -10.00  -72.18 -10.00  -73.20 -9.40   -73.98 -7.53   -73.15 -6.45   -72.88 -5.15
-70.80 -4.15   -69.95 -4.25   -69.42 -1.15   -70.05 0.55    -69.20 0.65    -69.85 1.70
-67.40 2.15    -67.08 1.17    -66.30 0.75    -65.50 0.70    -63.40 2.20    -64.05 2.50
-64.80 4.25    -62.90 3.57    -62.75 4.03    -60.90 4.70    -60.72 5.22    -60.00 5.10
-60.10 4.55    -59.52 3.93    -59.98 2.70    -59.70 1.78    -58.85 1.20    -57.10 2.00
-55.97 1.85    -55.98 2.52    -54.98 2.58    -54.20 2.17    -52.90 2.20    -51.55 4.40
-28.00 2.00    -28.00 -22.00  -52.00 -34.50
"""
_POLYGON = shapely.Polygon(np.array(_OUTLINE.split(), float).reshape(-1, 2))
#: Degrees by which the outline may be wrong.
TOLERANCE = 0.4


def in_brazil(latitudes: ArrayLike, longitudes: ArrayLike, generous: bool = False) -> Mask:
    polygon = _POLYGON.buffer(TOLERANCE) if generous else _POLYGON
    return np.asarray(shapely.contains_xy(polygon, longitudes, latitudes))
