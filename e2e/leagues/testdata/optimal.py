"""Reads Swiss rounds, a line of JSON each, and says how many cost as little as the pairing that networkx finds."""

import itertools
import json
import sys
from collections import Counter

import networkx

BYE = -1


def costs(swiss):
    """Returns the cost of each pair that is allowed, with the lower player first."""
    met, lead = set(), Counter()
    for past in swiss["Past"] or []:
        met.update((BYE, player) for player in past["Byes"] or [])
        for first, second in past["Tables"]:
            met.add((min(first, second), max(first, second)))
            lead.update({first: 1, second: -1})
    score = {player: swiss["Scores"][player] for player in swiss["Field"]}
    if len(score) % 2:
        score[BYE] = min(score.values())

    def cost(a, b):
        seats = 0
        if lead[a] * lead[b] > 0:
            seats = 2**40 if min(abs(lead[a]), abs(lead[b])) >= 2 else 1
        return seats + 10_000 * (score[a] - score[b]) ** 2

    return {pair: cost(*pair) for pair in itertools.combinations(sorted(score), 2) if pair not in met}


def is_optimal(swiss, paired):
    cost = costs(swiss)
    graph = networkx.Graph()
    graph.add_weighted_edges_from((a, b, 2**41 - each) for (a, b), each in cost.items())
    best = networkx.max_weight_matching(graph, maxcardinality=True)
    if 2 * len(best) < len(swiss["Field"]):
        return not paired["Tables"]
    ours = (paired["Tables"] or []) + [[BYE, player] for player in paired["Byes"] or []]
    seated = sorted(player for pair in ours for player in pair if player != BYE)

    def total(pairs):
        return sum(cost[min(pair), max(pair)] for pair in pairs)

    return seated == sorted(swiss["Field"]) and total(ours) == total(best)


fields = [json.loads(line) for line in sys.stdin]
worse = [field["seed"] for field in fields if not is_optimal(field["swiss"], field["round"])]
print(f"{len(fields) - len(worse)} of {len(fields)} are optimal", *worse)
