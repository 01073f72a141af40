# Two items share the tray, one of them with a deadline, and the last stop opens late.
site: ../config/turtlebot_site.yaml
mission:
  service_time: 6
  max_tour_length: 30
  carry_slots: 2
  tasks:
    - {id: sample, bring: sample, from: shelf, to: east, latest: 90}
    - {id: linen, bring: linen, from: shelf, to: bench}
    - {id: round, move: south, earliest: 75}
expect:
  most_carried: 2
  dock_visits: 0
