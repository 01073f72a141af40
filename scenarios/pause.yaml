# The simulator stands still during a leg, for longer than a pose stays fresh, and then during the
# work, for longer than that takes. None of this time may count.
site: ../config/turtlebot_site.yaml
mission: {service_time: 6}
command: MOVE TO shelf
events:
  - {when: driving to shelf, after: 2, pause: 7}
  - {when: handling at shelf, pause: 7}
expect:
  duration: [6, 90]
