# The lidar never sees into a box this large, so Nav2 goes round and round it for a way in.
# The executor must give the leg up while the way home still fits.
site: ../config/turtlebot_site.yaml
mission: {service_time: 4}
command: MOVE TO shelf AS visit
executor: {retry_delay: 2, retries: 0, postponements: 0}
events:
  - {when: driving to shelf, box: shelf, size: 0.7}
expect:
  failed: {visit: blocked}
  distance: [3, 20]
