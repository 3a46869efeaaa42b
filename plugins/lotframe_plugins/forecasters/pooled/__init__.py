"""`pooled`: the forecaster that learns across items.

`evidence` decides which sales say something about demand, and `families` which items belong together.
`season` finds the season, `models` follows the level under it in several ways, and `weights` combines those.
`replay` sets past forecasts against what followed, from which `bias` and `spread` learn how far off they tend
to be. `forecaster` puts these steps together.
"""

from lotframe_plugins.forecasters.pooled.forecaster import Pooled

__all__ = ["Pooled"]
