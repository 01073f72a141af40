# All three kinds of task. Two parcels and room for one force a visit to the depot.
site: ../config/turtlebot_site.yaml
mission: {capacity: 1, service_time: 4}
command: >
  BRING cup FROM shelf TO bench AND DISTRIBUTE mail TO corner AND DISTRIBUTE mail TO south
  AND MOVE TO north
expect:
  dock_visits: 1
