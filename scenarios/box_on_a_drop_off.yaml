# Nav2 ends beside the box and calls that a success. The cup must go back to the shelf.
site: ../config/turtlebot_site.yaml
mission: {service_time: 4, max_tour_length: 40}
command: BRING cup FROM shelf TO bench AS cup
executor: {retry_delay: 2, retries: 0, postponements: 0}
events:
  - {when: handling at shelf, box: bench, size: 0.45}
expect:
  failed: {cup: blocked}
  returned: [cup]
