"""Model 2 as a flow of one train through each transition graph. Its relaxation is far tighter than the paper's."""

from collections import defaultdict

import mip

from shuntbench.circulation.compositions import Composition, seats_short
from shuntbench.circulation.program import ByType, Program, Sum, UnnamedSolution, solution_of
from shuntbench.circulation.transitions import Graphs
from shuntbench.model.circulation.circulation import Goal, Objective
from shuntbench.model.circulation.line import Trip


class FlowProgram(Program):
    """`graphs` must be connected. The nodes are binary, which makes the arcs so."""

    def __init__(self, graphs: Graphs, goal: Goal) -> None:
        super().__init__(graphs.line, goal)
        self.chosen: dict[Trip, dict[Composition, mip.Var]] = {}
        for trip, nodes in graphs.nodes.items():
            if first := self.line.predecessor.get(trip):
                self._add_call(graphs, first, trip)
            else:
                self.chosen[trip] = {node: self.model.add_var(var_type=mip.BINARY) for node in nodes}
                self.row([(1, flag) for flag in self.chosen[trip].values()], "=", 1)
            flags = self.chosen[trip].items()
            units: ByType = {name: [(n.count(name), x) for n, x in flags if name in n] for name in self.line.types}
            self.units[trip] = self.left[trip] = units
            self.taken.setdefault(trip, units)
            self.measures[Objective.SHORTAGE] += [(seats_short(self.line, trip, node), x) for node, x in flags]
        self.complete()

    def _add_call(self, graphs: Graphs, first: Trip, second: Trip) -> None:
        arcs, before = graphs.arcs[second], self.chosen[first]
        if len(arcs) == len(before) == len(graphs.nodes[second]):
            # Without a choice at this station, both trips share their variables.
            flows = {(old, new): before[old] for old, new in arcs}
            self.chosen[second] = {new: before[old] for old, new in arcs}
        else:
            flows = {arc: self.model.add_var(ub=1) for arc in arcs}
            self.chosen[second] = {node: self.model.add_var(var_type=mip.BINARY) for node in graphs.nodes[second]}
            for side, flags in enumerate((before, self.chosen[second])):
                through: dict[Composition, Sum] = defaultdict(list)
                for arc, flow in flows.items():
                    through[arc[side]].append((1, flow))
                for node, flag in flags.items():
                    self.row([*through[node], (-1, flag)], "=", 0)
        self.taken[second] = {name: [] for name in self.line.types}
        self.left[first] = {name: [] for name in self.line.types}
        for (old, new), flow in flows.items():
            if len(old) != len(new):
                self.measures[Objective.SHUNTING].append((1, flow))
                moved = self.taken[second] if len(new) > len(old) else self.left[first]
                for name in self.line.types:
                    if number := abs(new.count(name) - old.count(name)):
                        moved[name].append((number, flow))

    def draft(self) -> UnnamedSolution:
        return solution_of(self.chosen)

    def narrow(self, also: UnnamedSolution | None) -> None:
        """Without another solution to fall back on, a train that is undecided anywhere stays free all day."""
        far, start = [], dict[Trip, Trip]()
        for trip in self.chosen:
            start[trip] = start.get(self.line.predecessor.get(trip, trip), trip)
        undecided = {start[trip] for trip, flags in self.chosen.items() if max(f.x for f in flags.values()) < 1 - 1e-5}
        for trip, flags in self.chosen.items():
            if also or start[trip] not in undecided:
                near = [sorted(node) for node, flag in flags.items() if flag.x > 1e-6]
                near += [sorted(also.compositions[trip])] if also else []
                far += [flag for node, flag in flags.items() if sorted(node) not in near]
        for flag in far:
            flag.ub = 0
