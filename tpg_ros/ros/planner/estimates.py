"""Estimate one trip on the grids at hand, without asking Nav2 and without queueing."""

from __future__ import annotations

import concurrent.futures
from typing import Any

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup

from tpg_ros.errors import InputError
from tpg_ros.mission import Pose
from tpg_ros.ros.messages.error_codes import refuse
from tpg_ros.ros.planner.request_reader import RequestReader
from tpg_ros.ros.planner.trip_sources import TripSources
from tpg_ros.ros.runtime import WorkerNode
from tpg_ros.srv import EstimateTrip


class EstimateService:
    """Offers `~/estimate_trip`, on a thread of its own: a driving robot must not wait for it."""

    def __init__(self, node: WorkerNode, reader: RequestReader, sources: TripSources) -> None:
        self._node = node
        self._reader = reader
        self._sources = sources
        self._thread = concurrent.futures.ThreadPoolExecutor(1, thread_name_prefix="estimates")
        node.create_service(
            EstimateTrip,
            "~/estimate_trip",
            self._answer,
            callback_group=MutuallyExclusiveCallbackGroup(),
        )

    async def _answer(self, request: Any, reply: Any) -> Any:
        try:
            reply.length = await self._node.result_of(self._thread.submit(self._length, request))
            reply.success = True
        except Exception as error:
            refuse(reply, error, self._node.get_logger())
        return reply

    def _length(self, request: Any) -> float:
        reader = self._reader.locations()

        def pose(name: str) -> Pose:
            if (location := reader.location(getattr(request, name), name)) is None:
                raise InputError(f"{name} is not given")
            return location.pose

        estimator = self._sources.estimator(reader.site, self._reader.parameters.threads or None)
        (trip,) = estimator.trips([(pose("start"), pose("goal"))])
        return trip.length
