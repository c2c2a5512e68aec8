"""Seeded graphs in text form, with every awkward feature."""


def random_graph(random, most_nodes=8, labels="ABC"):
    nodes = random.randint(1, most_nodes)
    blank = random.choice([0, 0, 0.3])
    arrow = random.choice(["-", "->"])
    edge_labels = random.choice([[""], [""], ["", "[:x]", "[:y]"]])
    loops = random.random() < 0.3
    paths = [f"({n})" if random.random() < blank else f"({n}:{random.choice(labels)})" for n in range(nodes)]
    for _ in range(random.randint(0, 2 * nodes)):
        a, b = random.randrange(nodes), random.randrange(nodes)
        if a != b or loops:
            paths.append(f"({a})-{random.choice(edge_labels)}{arrow}({b})")
    return ", ".join(paths)


def insert_random(db, table, random, keys, **shape):
    keys = [str(key) for key in keys]
    graphs = [random_graph(random, **shape) for _ in keys]
    db.rows(f"INSERT INTO {table} SELECT k, g::graph FROM unnest(%s::text[], %s::text[]) u (k, g)",
            keys, graphs)
