# The battery starts half full, and drains a fifth faster than the plan assumes.
site: ../config/turtlebot_site.yaml
mission: {service_time: 4, max_tour_length: 18}
command: MOVE TO corner AND MOVE TO south AND MOVE TO east
battery: {range: 15, charge: 0.5, charge_time: 10}
expect:
  dock_visits: [1, 3]
