"""The quantities of docs/proof.md in 60-digit complex floating point. This shares no code with the checker."""

from fractions import Fraction

import mpmath

mp = mpmath.mp.clone()
mp.dps = 60


def number(value):
    value = Fraction(value)
    return mp.mpf(value.numerator) / value.denominator


def integers(text):
    return [int(word) for word in text.split()]


def entries(real, imag):
    values = integers(real)
    return list(map(mp.mpc, values, integers(imag))) if imag else list(map(mp.mpf, values))


def trace(matrix):
    return mp.re(mp.fsum(matrix[i, i] for i in range(matrix.rows)))


def spectrum(matrix):
    return sorted(mp.eigh((matrix + matrix.H) / 2, eigvals_only=True))


def root(matrix):
    values, axes = mp.eigh((matrix + matrix.H) / 2)
    return axes * mp.diag([mp.sqrt(max(value, 0)) for value in values]) * axes.H


def combine(coefficients, atoms):
    return sum((atom * k for k, atom in zip(coefficients, atoms, strict=True)), atoms[0] * 0)


def hermitian(stored, m):
    real, imag, matrix = iter(integers(stored["real"])), iter(integers(stored["imag"] or "")), mp.zeros(m)
    for i in range(m):
        for j in range(i + 1):
            matrix[i, j] = next(real) + (mp.mpc(0, next(imag)) if j < i and stored["imag"] else 0)
            matrix[j, i] = mp.conj(matrix[i, j])
    return matrix * mp.mpf(2) ** stored["exponent"]


def _vectors(problem):
    imag = problem["imag"] or [None] * len(problem["real"])
    weights = [Fraction(weight, int(problem["weight_denominator"])) for weight in integers(problem["weights"])]
    return zip((mp.matrix(entries(*row)) for row in zip(problem["real"], imag, strict=True)), weights, strict=True)


def original_atoms(document):
    """w_i a_i a_i*, with no use of the whitening."""
    scale = mp.diag([mp.mpf(1) / value for value in integers(document["problem"]["denominators"])])
    return [scale * a * a.H * scale * number(weight) for a, weight in _vectors(document["problem"])]


def _whitened(document):
    stored, m = document["whitening"]["matrix"], document["whitening"]["rank"]
    flat = entries(stored["real"], stored["imag"])
    transform = mp.matrix([flat[i * len(flat) // m : (i + 1) * len(flat) // m] for i in range(m)])
    return [(transform * a, weight * Fraction(4) ** stored["exponent"]) for a, weight in _vectors(document["problem"])]


def whitened_atoms(document):
    return [v * v.H * number(scale) for v, scale in _whitened(document)]


def masses(document):
    """Tr A_i, exactly: these integers fit the working precision."""
    return [int(trace(v * v.H)) * scale for v, scale in _whitened(document)]


def range_basis(atoms):
    """Columns B with B* G B = I that span the range of G, or None if G = 0."""
    values, axes = mp.eigh(combine([1] * len(atoms), atoms))
    columns = [list(axes[:, j] / mp.sqrt(value)) for j, value in enumerate(values) if value > max(values) * 1e-50]
    return mp.matrix(columns).T if columns else None


def relative_norm(atoms, sums):
    """The largest relative norm of some lists of coefficients, and a direction that attains it."""
    basis, best = range_basis(atoms), (mp.mpf(0), None)
    for coefficients in sums if basis is not None else ():
        values, axes = mp.eigh(basis.H * combine(map(number, coefficients), atoms) * basis)
        found = [(abs(value), basis * axes[:, j]) for j, value in enumerate(values)]
        best = max([best, *found], key=lambda pair: pair[0])
    return best


def constraint(document, name):
    listed = (document.get("constraints") or {}).get(name)
    return listed and (list(map(Fraction, listed)) if name == "shares" else integers(listed))


def leaders(document):
    return constraint(document, "together") or list(range(len(document["problem"]["real"])))


def shares(document):
    return constraint(document, "shares") or [Fraction(1, document["claims"]["parts"])] * document["claims"]["parts"]


def light(document):
    """Whether each vector is in the walks and in `rest_error`."""
    threshold = document["claims"].get("rest_above")
    if threshold is None:
        return [True] * len(document["problem"]["real"])
    return [mass <= Fraction(threshold) for mass in masses(document)]


def spread(document, walk, values):
    """One value for each of a walk's labels, as one for each vector."""
    known = dict(zip(integers(walk["labels"]), values, strict=True))
    return [known.get(leader, 0) for leader in leaders(document)]


def cluster_atoms(document, labels, counted):
    atoms, pairs = whitened_atoms(document), list(zip(leaders(document), counted, strict=True))
    return [combine([int(count and leader == label) for leader, count in pairs], atoms) for label in labels]


def claimed_sums(document, name):
    """The lists of coefficients whose largest relative norm the claim `name` is about."""
    if name == "discrepancy":
        signs = document["signs"]
        return [[sign and sign - Fraction(walk["bias"]) for sign in signs] for walk in document["walks"][:1]]
    if name == "walk_discrepancy":
        return [
            spread(document, walk, [sign - Fraction(walk["bias"]) for sign in integers(walk["vertex"])])
            for walk in document["walks"][:1]
        ]
    if document["weights"] is not None:
        return [[Fraction(str(weight)) - 1 for weight in document["weights"]]]
    parts = document["parts"]
    if name == "rest_error":
        parts = [part if counted else -1 for part, counted in zip(parts, light(document), strict=True)]
    return [[(part == j) / share - (part >= 0) for part in parts] for j, share in enumerate(shares(document))]


def signed_leaders(document):
    return sorted(leader for leader in set(leaders(document)) if document["parts"][leader] >= 0)


def pairings(document, density):
    """J, for the rule `floor`."""
    atoms = cluster_atoms(document, signed_leaders(document), [True] * len(document["parts"]))
    return mp.matrix([[trace(density * one * other) for other in atoms] for one in atoms])


def walks(document):
    """Each walk's header, its steps and the multiplicities of its labels."""
    used, times = 0, [Fraction(1)] * len(document["problem"]["real"])
    for walk in document["walks"]:
        labels = integers(walk["labels"])
        yield walk, document["steps"][used : used + walk["length"]], [times[label] for label in labels]
        used += walk["length"]
        if document["claims"]["task"] == "thin":
            for label, sign in zip(labels, integers(walk["signs"]), strict=True):
                times[label] *= (1 + sign) / (1 + Fraction(walk["bias"]))


class Round:
    """One walk's potential."""

    def __init__(self, document, walk, multiplicities):
        atoms = cluster_atoms(document, integers(walk["labels"]), light(document))
        self.atoms = [atom * number(times) for atom, times in zip(atoms, multiplicities, strict=True)]
        self.walk, self.m, k = walk, document["whitening"]["rank"], len(atoms)
        delta = mp.sqrt(max(map(trace, self.atoms)))
        self.u, self.is_paper = number(walk["profile"]["weight"]), walk["profile"]["name"] == "paper"
        self.theta = number(walk["profile"]["smoothing"]) * delta / mp.sqrt(2 * self.m)
        self.beta, self.rho = delta / (100 * k), mp.mpf(1) / (100 * k * k)
        self.a = self.rho / 16

    def position(self, state):
        return [mp.mpf(value) / int(self.walk["denominator"]) for value in integers(state["x"])]

    def transports(self, holder):
        return [hermitian(stored, self.m) for stored in holder["transports"]]

    def tent(self, z):
        return self.u * (mp.hypot(1, self.a / 10) - mp.hypot(z, self.a / 10)) if self.is_paper else mp.mpf(0)

    def c(self, z):
        return self.u * (1 - z * z) + self.tent(z)

    def source(self, weights, pair):
        both = pair[0] + pair[1]
        return combine([w * trace(atom * both) for w, atom in zip(weights, self.atoms, strict=True)], self.atoms)

    def weights(self, x):
        return [self.c(z) if abs(z) < 1 else 0 for z in x]

    def centre(self, x):
        return combine([z - number(self.walk["bias"]) for z in x], self.atoms)

    def slacks(self, x, level, transports, weights=None):
        common, centre = mp.eye(self.m) * level - self.source(weights or self.weights(x), transports), self.centre(x)
        return [common - centre * s - z**-1 for s, z in zip((1, -1), transports, strict=True)]

    def upper(self, x, level, transports, weights=None):
        return level + self.theta**2 * sum(trace(q**-1) for q in self.slacks(x, level, transports, weights))

    def best_level(self, x, transports):
        values = [-value for q in self.slacks(x, 0, transports) for value in spectrum(q)]
        level = max(values) + abs(self.theta) / 2
        for _ in range(16):
            excess = self.theta**2 * sum((level - value) ** -2 for value in values) - 1
            level += excess / (2 * self.theta**2 * sum((level - value) ** -3 for value in values))
        return level

    def lower(self, x, level, transports, exact_fidelity=False):
        """The primal bound, or with `exact_fidelity` the L(S) that it stands in for."""
        squares = [q**-2 for q in self.slacks(x, level, transports)]
        densities = [square / trace(squares[0] + squares[1]) for square in squares]
        source, total = self.source(self.weights(x), densities), trace(self.centre(x) * (densities[0] - densities[1]))
        for s, z in zip(densities, transports, strict=True):
            if exact_fidelity:
                total += 2 * trace(root(root(source) * s * root(source)))
            else:
                total += 3 * trace(source * z) - trace(z * source * z * s**-1 * z * source)
            total += 2 * self.theta * trace(root(s))
        return total

    def allowance(self, x):
        return self.rho * mp.fsum(trace(atom) for z, atom in zip(x, self.atoms, strict=True) if abs(z) < 1)

    def deficit(self, x):
        return self.beta * sum(1 - z * z for z in x)

    def remainder(self, x, y, transports):
        gaps = [
            self.u * (b - a) ** 2 / 4 + abs((b - a) * (mp.diff(self.tent, b) - mp.diff(self.tent, a))) / 4
            for a, b in zip(x, y, strict=True)
        ]
        return spectrum(self.source(gaps, transports))[-1]

    def line(self, before, after, model):
        """The arguments of `upper` at time t of a Taylor model."""
        x, h = self.position(before), number(model["reach"])
        g = [b - a for a, b in zip(x, self.position(after), strict=True)]
        terms = [
            (weight, mp.diff(self.c, z) * v, mp.diff(self.c, abs(z) + abs(h * v), 2) * v * v / 2)
            for weight, z, v in zip(self.weights(x), x, g, strict=True)
        ]
        pairs = list(zip(self.transports(before), self.transports(model), strict=True))
        level, rate = number(before["level"]), number(model["level"])
        return lambda t: (
            [z + t * v for z, v in zip(x, g, strict=True)],
            level + t * rate,
            [z + e * t for z, e in pairs],
            [c0 + t * c1 + t * t * c2 for c0, c1, c2 in terms],
        )

    def coefficients(self, line):
        return mp.taylor(lambda t: self.upper(*line(t)), 0, 3, chop=False)

    def fourth(self, line, h):
        """The bound on the fourth derivative, and the larger n(h)."""
        total, largest = 0, 0
        for side in (0, 1):
            at = {t: self._pencil(line(mp.mpf(t) / 64), side) for t in (-1, 0, 1, 2)}
            cubic = (at[2] - at[1] * 3 + at[0] * 3 - at[-1]) / 6
            terms = [(at[1] - at[-1]) / 2 - cubic, (at[1] + at[-1]) / 2 - at[0], cubic]
            norms = [mp.root(abs(trace((at[0] ** -1 * term) ** 4)), 4) * 64**j for j, term in enumerate(terms, 1)]
            derivative = mp.diff(lambda t, norms=norms: 1 / (1 - _cubic(norms, t)), h, 4)
            total += self.theta**2 * trace(self.slacks(*line(0))[side] ** -1) * derivative
            largest = max(largest, _cubic(norms, h))
        return total, largest

    def _pencil(self, arguments, side):
        m, transport = self.m, arguments[2][side]
        pencil = mp.zeros(2 * m)
        pencil[:m, :m], pencil[m:, m:] = self.slacks(*arguments)[side] + transport**-1, transport
        pencil[:m, m:] = pencil[m:, :m] = mp.eye(m)
        return pencil


def _cubic(coefficients, t):
    return sum(coefficient * t**power for power, coefficient in enumerate(coefficients, 1))
