"""From a whitened problem to an answer and its rounds: each round is one walk and one polish."""

from certkit.search.rounds import Progress, Search
from certkit.search.splitting import split
from certkit.search.thinning import thin

__all__ = ["Progress", "Search", "split", "thin"]
