"""Small graphs with a known structure, as the tables that users have."""
import numpy as np


def communities(nodes, classes, degree=8, homophily=0.9, seed=0):
    """Each node's class, and edges of which about `homophily` stay within one."""
    random = np.random.default_rng(seed)
    labels = np.arange(nodes) % classes
    sources = np.repeat(np.arange(nodes), degree // 2)
    targets = random.integers(nodes // classes, size=len(sources)) * classes + labels[sources]
    strays = random.random(len(sources)) > homophily
    targets[strays] = random.integers(nodes, size=strays.sum())
    return labels, np.stack([sources, targets], axis=1)[sources != targets]


def neighbours_decide(nodes, seed=0):
    """Random edges and features; the class is the sign of the neighbours' first feature."""
    _, edges = communities(nodes, 1, degree=4, seed=seed)
    features = np.random.default_rng(seed).normal(size=(nodes, 2))
    around = np.zeros(nodes)
    for first, second in {tuple(sorted(edge)) for edge in edges.tolist()}:
        around[first] += features[second, 0]
        around[second] += features[first, 0]
    return (around > 0).astype(int), edges, features


def tastes(users, items, groups, each, seed=0):
    """Distinct pairs of a user and an item. Most of a user's items are of its own group, and in
    each group some items are far more popular."""
    random = np.random.default_rng(seed)
    user = np.repeat(np.arange(users), each)
    group = np.where(random.random(len(user)) < 0.8, user % groups,
                     random.integers(groups, size=len(user)))
    item = (random.random(len(user)) ** 2 * (items // groups)).astype(int) * groups + group
    return random.permutation(np.unique(np.stack([user, item], axis=1), axis=0))


def write_tables(test, name, edges=None, labels=None, features=None, split=None, nodes=None):
    """Writes the rows `nodes` of each table, by default all, and returns the options for them."""
    def table(flag, header, rows):
        text = "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
        return [f"--{flag}", test.write(f"{name}-{flag}.csv", text)]

    def chosen(values):
        return [(node, values[node]) for node in (range(len(values)) if nodes is None else nodes)]

    options = [] if edges is None else table("input", "source,target", edges)
    if labels is not None:
        options += table("labels", "id,label", [(node, f"c{c}") for node, c in chosen(labels)])
    if split is not None:
        options += table("split", "id,split", chosen(split))
    if features is not None:
        header = ",".join(["id", *(f"f{column}" for column in range(features.shape[1]))])
        options += table("features", header, [(node, *row.round(4)) for node, row in
                                              chosen(features)])
    return options


def area_under_curve(positives, negatives):
    above = positives[:, None] - negatives[None, :]
    return np.mean((above > 0) + 0.5 * (above == 0))


def nearest_centre_accuracy(vectors, labels, fitted, tested):
    centres = np.stack([vectors[fitted][labels[fitted] == c].mean(axis=0)
                        for c in np.unique(labels)])
    return np.mean((vectors[tested] @ centres.T).argmax(axis=1) == labels[tested])
