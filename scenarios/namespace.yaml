# The robot has a namespace, and is spawned away from home and turned.
site: ../config/turtlebot_site.yaml
mission: {service_time: 4, start: [0.55, 0.55, 1.57]}
command: MOVE TO north AND DISTRIBUTE mail TO corner
simulation: {namespace: robot1}
expect:
  dock_visits: 1  # The mail is at the depot.
