"""Gives a cheap recording of a large map the search of a real one on a small map."""

from collections import defaultdict

from simulation.trace import Call, Event

Epochs = list[Call]
"""Of one actor in one round."""


def _rounds(events: list[Event]) -> list[list[Epochs]]:
    rounds = []
    by_actor: dict[str, Epochs] = defaultdict(list)
    for call in events:
        if isinstance(call, Call) and call.method == "evolve":
            by_actor[call.actor].append(call)
        elif isinstance(call, Call) and call.method == "merge":
            rounds.append(list(by_actor.values()))
            by_actor = defaultdict(list)
    return rounds


def graft_search(events: list[Event], sample: list[Event]) -> list[tuple[int, int]]:
    """Each region takes the times of one of the sample's, in turn. Its last epoch takes all that are left.

    Returns each round's epochs in both, since more epochs cost the driver more.
    """
    rounds = _rounds(events)
    sampled = _rounds(sample)
    if len(rounds) != len(sampled):
        raise SystemExit(f"the recording has {len(rounds)} rounds, but the sample has {len(sampled)}")
    for regions, models in zip(rounds, sampled, strict=True):
        for number, epochs in enumerate(regions):
            seconds = [call.seconds for call in models[number % len(models)]]
            for epoch, call in enumerate(epochs):
                call.seconds = sum(seconds[epoch : epoch + 1])
            epochs[-1].seconds += sum(seconds[len(epochs) :])
    return [(len(regions[0]), len(models[0])) for regions, models in zip(rounds, sampled, strict=True)]
