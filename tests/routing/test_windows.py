import random

from shuntbench.routing.windows import clip, common, nearest, union, without


def seconds(spans):
    return {time for first, last in spans for time in range(first, last + 1)}


def test_windows_behave_as_sets_of_seconds():
    rng = random.Random(0)
    for _ in range(2000):
        one, two = (
            sorted((a := rng.randrange(40), a + rng.randrange(-2, 9)) for _ in range(rng.randrange(5))) for _ in "12"
        )
        windows, first, last = union(one), rng.randrange(40), rng.randrange(40)
        assert seconds(windows) == seconds(one)
        assert seconds(without(windows, two)) == seconds(one) - seconds(two)
        assert seconds(common(windows, union(two))) == seconds(one) & seconds(two)
        assert seconds(clip(windows, first, last)) == seconds(one) & seconds([(first, last)])
        if windows:
            assert abs(nearest(windows, first) - first) == min(abs(time - first) for time in seconds(one))
