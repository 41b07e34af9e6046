"""How often simulated damage is called related to a map: python benchmarks/damage.py [TRIALS]

Buildings stand in a square of side 1, and every scale is a share of that side.
"""

import sys

import numpy as np

from gis.damage.statistics import DamageSample, holm

BUILDINGS = 1000
MAPS = {"patchy": 0.08, "broad": 0.25, "one trend": None}
UNRELATED = ("none", 0.03, 0.1, 0.3, "hot spots", "epicentre")
PLANTED = (("none", 0.3), ("none", 1.0), (0.1, 1.0))


def field(rng, points, scale):
    """A smooth random field whose correlation falls to 0.6 at `scale`; None gives a trend."""
    if scale is None:
        values = points @ rng.normal(size=2)
        values = values / values.std() + 0.3 * field(rng, points, 0.2)
    else:
        phases = points @ rng.normal(size=(2, 100)) / scale + rng.uniform(0, 2 * np.pi, 100)
        values = np.cos(phases.astype(np.float32)).sum(axis=1)
    return (values - values.mean()) / values.std()


def buildings(rng, villages):
    if not villages:
        return rng.random((BUILDINGS, 2))
    centres = rng.random((25, 2))
    return centres[rng.integers(25, size=BUILDINGS)] + rng.normal(0, 0.02, (BUILDINGS, 2))


def damage(rng, points, clustering, site=0.0):
    """30% of the buildings, by their own frailty, the clustering and the site's effect."""
    if clustering == "hot spots":
        spots = points[rng.choice(len(points), 3)]
        nearest = np.linalg.norm(points[:, None] - spots, axis=2).min(axis=1)
        return rng.random(len(points)) < 0.01 + 0.9 * np.exp(-((nearest / 0.07) ** 2) / 2)
    if clustering == "epicentre":
        distance = np.linalg.norm(points - rng.uniform(-0.2, 1.2, 2), axis=1)
        shared = -distance / distance.std()
    else:
        shared = 0 if clustering == "none" else field(rng, points, clustering)
    load = site + (1 if np.any(site) else 2) * shared + rng.normal(size=len(points))
    return load > np.quantile(load, 0.7)


def trials(count, map_scale, clustering, effect=0.0, *, villages=False, seed=0):
    """Samples of a new map and new damage; the buildings move every 25 trials."""
    rng = np.random.default_rng(seed)
    for trial in range(count):
        if trial % 25 == 0:
            points = buildings(rng, villages)
        values = field(rng, points, map_scale)
        yield DamageSample.of(values, damage(rng, points, clustering, effect * values), *points.T)


def significant(sample):
    auc = sample.auc()
    return auc.low > 0.5 or auc.high < 0.5


def significant_if_independent(sample):
    """The Mann-Whitney test, which ignores where the buildings stand."""
    variance = (len(sample) + 1) / (12 * sample.damaged.sum() * sample.intact.sum())
    return abs(sample._auc_of(sample.values) - 0.5) > 1.96 * np.sqrt(variance)


def significant_by_bootstrap_alone(sample):
    spread = sample.blocks.bootstrap(sample._resampled_auc(sample.blocks))
    return spread.p_value(sample._auc_of(sample.values) - 0.5) < 0.05


def any_of_six_maps(rng, points):
    """Whether a report on six unrelated maps would claim a relation."""
    damaged = damage(rng, points, rng.choice([0.03, 0.1, 0.3]))
    maps = [field(rng, points, scale) for scale in [*MAPS.values()] * 2]
    aucs = [DamageSample.of(values, damaged, *points.T).auc() for values in maps]
    raised = holm([auc.p for auc in aucs])
    return any(p < 0.05 and auc.value > 0.5 for p, auc in zip(raised, aucs, strict=True))


def in_districts(rng, count):
    """The same question of counts in districts, with 100 buildings each."""
    points = rng.random((count, 2))
    risk = 1 / (1 + np.exp(1 - field(rng, points, rng.choice([0.03, 0.1, 0.3]))))
    values = field(rng, points, rng.choice([*MAPS.values()]))
    return significant(DamageSample.of(values, rng.binomial(100, risk), *points.T, total=100))


def adds_to_distance(rng, points):
    """Damage owes nothing to the map, but both follow the distance from an epicentre."""
    distance = np.linalg.norm(points - rng.uniform(-0.2, 1.2, 2), axis=1)
    nearness = -distance / distance.std()
    damaged = damage(rng, points, rng.choice([0.03, 0.1, 0.3]), nearness)
    values = nearness + field(rng, points, 0.25)
    return (
        DamageSample.of(values, damaged, *points.T, shaking=distance).beyond_shaking().correlation.p
        < 0.05
    )


def print_row(count, clustering, effect, tests, seed):
    found = np.array(
        [
            [
                [test(sample) for test in tests]
                for villages in (False, True)
                for sample in trials(
                    count // 2,
                    scale,
                    clustering,
                    effect,
                    villages=villages,
                    seed=[seed, n, villages],
                )
            ]
            for n, scale in enumerate(MAPS.values())
        ]
    ).mean(axis=1)
    cells = [*found[:, 0], *found[:, 1:].mean(axis=0)]
    print(f"| {clustering} | {effect:g} | " + " | ".join(f"{cell:.1%}" for cell in cells) + " |")


def main(count):
    tests = significant, significant_by_bootstrap_alone, significant_if_independent
    print(f"Called significant, of {count} trials a map (half in villages)")
    print(f"| clustering | effect | {' | '.join(MAPS)} | bootstrap alone | as independent |")
    cases = [*((clustering, 0.0) for clustering in UNRELATED), *PLANTED]
    for seed, (clustering, effect) in enumerate(cases):
        print_row(count, clustering, effect, tests, seed)
    rng = np.random.default_rng(0)
    points = buildings(rng, villages=True)
    print(f"any of six maps: {np.mean([any_of_six_maps(rng, points) for _ in range(count)]):.1%}")
    for size in (12, 40):
        print(f"{size} districts: {np.mean([in_districts(rng, size) for _ in range(count)]):.1%}")
    rng = np.random.default_rng(1)
    points = buildings(rng, villages=True)
    print(f"adds to distance: {np.mean([adds_to_distance(rng, points) for _ in range(count)]):.1%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
