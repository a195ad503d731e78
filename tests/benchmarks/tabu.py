"""Two plain tabu searches on signs, the strongest rivals for halves. Each returns the least discrepancy that it saw."""

import numpy as np

from certkit.core.linalg import gram, probes, spectral_norm


class Search:
    """Signs, of which those flipped lately may not flip back."""

    def __init__(self, signs):
        self.signs, self.rng = signs.copy(), np.random.default_rng(0)
        self.rest = np.zeros(len(signs))

    def flip_best(self, merits):
        """Returns the label that was flipped."""
        label = np.argmax(np.where(self.rest > 0, -np.inf, merits))
        self.signs[label] *= -1
        self.rest -= 1
        self.rest[label] = self.rng.integers(2, 9 + len(merits) // 50)
        return label


def frobenius(frame, start, flips=200_000, finalists=1500):
    """Minimises the Frobenius norm, and then tries the spectral norm of its lowest local minima."""
    overlaps, search, minima = np.abs(frame @ frame.conj().T) ** 2, Search(start), {}
    pull = overlaps @ start
    for _ in range(flips):
        merits = search.signs * pull - overlaps.diagonal()
        if merits.max() <= 0:
            minima[np.packbits(search.signs > 0).tobytes()] = search.signs @ pull
        label = search.flip_best(merits)
        pull += 2 * search.signs[label] * overlaps[label]
    lowest = sorted(minima, key=minima.get)[:finalists]
    unpacked = (2.0 * np.unpackbits(np.frombuffer(bits, np.uint8), count=len(frame)) - 1 for bits in lowest)
    return min(spectral_norm(gram(frame, signs)) for signs in (start, *unpacked))


def barrier(frame, start, rounds=2000):
    """Maximises det(wall - H) det(wall + H), with the wall a fifth above the best norm so far."""
    m, search, least = frame.shape[1], Search(start), np.inf
    sides = np.array([[1], [-1]])
    for _ in range(rounds):
        values, axes = np.linalg.eigh(gram(frame, search.signs))
        norm = float(np.abs(values).max())
        least = min(least, norm)
        wall = max(1.2 * least, 1.05 * norm, 1e-12)
        resolvents = [(axes / room) @ axes.conj().T for room in wall - sides * values]
        forms = np.array([probes(frame, resolvent) for resolvent in resolvents])
        for _ in range(max(4, m // 4)):
            factors = 1 + 2 * sides * search.signs * forms
            merits = np.where(factors.min(axis=0) > 1e-6, factors.prod(axis=0), -np.inf)
            if not (merits[search.rest <= 0] > 0).any():
                search.rest -= 1
                break
            label = search.flip_best(merits)
            for side, resolvent in enumerate(resolvents):
                image = resolvent @ frame[label]
                scale = 2 * sides[side, 0] * search.signs[label] / factors[side, label]
                resolvent += scale * np.outer(image, image.conj())
                forms[side] += scale * np.abs(frame @ image.conj()) ** 2
    return least
