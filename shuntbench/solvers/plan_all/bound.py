"""A lower bound on the moves of any valid plan."""

from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.demands import demands


def least_moves(project: Project) -> int:
    """No plan that the checker calls valid has fewer moves. The present plan and its pins play no part.

    A move meets at most one demand to leave a track and one to come onto a track, so each demand takes a move of its
    own, but for the largest set of pairs that could share one.
    """
    import networkx as nx  # Slow to import, and the window starts without it.

    off, onto = demands(project)
    longest = project.longest_move
    # Units of different types cannot be coupled, but they can come that way.
    mixed = any(len({project.subtypes[unit.subtype].type for unit in s.units}) > 1 for s in project.timetable.sources)
    graph = nx.Graph(
        (i, -1 - j)
        for i, out in enumerate(off)
        for j, into in enumerate(onto)
        if out.first < into.last and into.first <= out.last + longest and (mixed or out.types & into.types)
    )
    shared = nx.bipartite.hopcroft_karp_matching(graph, [node for node in graph if node >= 0])
    return len(off) + len(onto) - len(shared) // 2
