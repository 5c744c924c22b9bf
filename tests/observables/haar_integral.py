"""Two flavours on a tiny lattice of two dimensions, from random links weighted with the two determinants themselves."""

import numpy as np

STEP = 1e-3  # of the differences that stand for derivatives
BINS = 50


def _adjoint(matrices):
    return matrices.conj().swapaxes(-1, -2)


def _random_links(rng, shape, colours, special):
    q, r = np.linalg.qr(rng.normal(size=(*shape, colours, colours, 2)) @ [1, 1j])
    links = q * np.exp(1j * np.angle(np.diagonal(r, axis1=-2, axis2=-1)))[..., None, :]
    if not special:
        return links
    angles = (2 * np.pi * rng.integers(colours, size=shape) - np.angle(np.linalg.det(links))) / colours
    return links * np.exp(1j * angles)[..., None, None]


def _weighted_samples(config, rng, count):
    """The weight, and each observable times the weight. Sites are in the order (t, x)."""
    (length, slices), colours = config["lattice"], int(config["group"][-2])
    volume, size = length * slices, length * slices * colours
    across, along = _random_links(rng, (2, count, slices, length), colours, config["group"].startswith("S"))
    in_space, in_time = np.zeros((2, count, slices, length, colours, slices, length, colours), complex)
    for t, x in np.ndindex(slices, length):
        in_space[:, t, x, :, t, (x + 1) % length] = across[:, t, x]
        in_time[:, t, x, :, (t + 1) % slices, x] = config["gamma"] * (-1) ** (x + (t == slices - 1)) * along[:, t, x]
    in_space, in_time = in_space.reshape(count, size, size), in_time.reshape(count, size, size)
    loops = across @ np.roll(along, -1, 2) @ _adjoint(along @ np.roll(across, -1, 1))
    plaquette = np.einsum("ctxaa->c", loops).real / (volume * colours)

    def matrices(mass=0, mu=0, isospin=0):
        common = complex(config["mu"] + mu, config["mu_imaginary"])
        return [(2 * config["mass"] + mass) * np.eye(size) + in_space - _adjoint(in_space)
                + np.exp(own) * in_time - np.exp(-own) * _adjoint(in_time)
                for own in (common + config["mu_isospin"] + isospin, common - config["mu_isospin"] - isospin)]

    def weight_at(**shift):
        return np.exp(config["beta"] * volume * plaquette) * np.linalg.det(matrices(**shift)).prod(axis=0)

    def derivatives(name):
        above, below = weight_at(**{name: STEP}), weight_at(**{name: -STEP})
        return (above - below) / (2 * STEP), (above + below - 2 * weight) / STEP ** 2

    weight = weight_at()
    by_mass, by_mu, by_isospin = (derivatives(name) for name in ("mass", "mu", "isospin"))
    samples = {"condensate": by_mass[0] / (2 * volume), "susceptibility": by_mass[1] / volume,
               "isospin_density": by_isospin[0] / (2 * volume), "plaquette": weight * plaquette,
               "isospin_density_squared": by_isospin[1] / (2 * volume) ** 2}
    if config["mu_imaginary"]:
        samples["baryon_density_imaginary"] = by_mu[0].imag / (colours * volume)
    else:
        samples["baryon_density"] = by_mu[0] / (colours * volume)

    inverses = np.linalg.inv(matrices()).reshape(2, count, volume, colours, volume, colours)
    traces = np.einsum("fcxaxa->cx", inverses)
    mesons = traces[:, :1] * traces - np.einsum("fcaxb,fcxba->cx", inverses[:, :, 0], inverses[..., 0, :])
    mesons = mesons.reshape(count, slices, length)
    baryons = np.linalg.det(inverses[0, :, 0].swapaxes(1, 2)).reshape(count, slices, length)
    for t in range(slices):
        samples[f"baryon_correlator_{t}"] = weight * baryons[:, t, ::2].sum(axis=1)
    for t in range(slices // 2 + 1):
        folded = (mesons[:, t] + mesons[:, -t]) / 2
        samples[f"correlator_{t}"] = weight * folded.sum(axis=1)
        samples[f"pion_correlator_{t}"] = -weight * (folded @ (-1.0) ** (t + np.arange(length)))
    return weight.real.mean(), {name: own.real.mean() for name, own in samples.items()}


def integrate(config, count):
    """Means and errors by name, from that many sets of links."""
    config = {"gamma": 1, "mu": 0, "mu_imaginary": 0, "mu_isospin": 0} | config
    rng = np.random.default_rng(1)
    weights, bins = zip(*(_weighted_samples(config, rng, count // BINS) for _ in range(BINS)))
    weights = np.array(weights)
    scatter = np.sqrt(BINS) * weights.mean()
    values = {"free_energy": np.array([-np.log(weights.mean()), weights.std() / scatter]) / np.prod(config["lattice"])}
    for name in bins[0]:
        sums = np.array([own[name] for own in bins])
        mean = sums.sum() / weights.sum()
        values[name] = mean, (sums - mean * weights).std() / scatter
    return values
