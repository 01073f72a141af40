"""What a planner server's parameters say of how its plugin plans."""

from __future__ import annotations

from dataclasses import dataclass

from tpg_ros.ros.clients.server_node import ServerNode

_TURN_ON_THE_SPOT = ("NavfnPlanner", "ThetaStarPlanner", "SmacPlanner2D")


@dataclass(frozen=True)
class PlannerPlugin:
    """The defaults are safe for a plugin of which nothing is known."""

    minds_headings: bool = True
    most_seconds: float = 0.0  # After which it gives a search up; 0 if it has no such limit.

    @classmethod
    def of(cls, server: ServerNode, planner_id: str) -> PlannerPlugin:
        if not planner_id:
            offered = server.parameter("planner_plugins") or []
            if len(offered) != 1:
                return cls()
            planner_id = offered[0]
        kind = str(server.parameter(f"{planner_id}.plugin"))
        seconds = server.parameter(f"{planner_id}.max_planning_time")
        return cls(not kind.endswith(_TURN_ON_THE_SPOT), float(seconds or 0.0))
