# A box closes the aisle that the plan goes through. The way round is longer, and still fits.
site: ../config/turtlebot_site.yaml
mission: {service_time: 4}
command: MOVE TO bench
events:
  - {when: driving to bench, box: [0.0, -0.55], size: 0.3}
expect:
  distance: [5.7, 14]
