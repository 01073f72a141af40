# Places between the pillars of Nav2's tb3_sandbox map, for turtlebot_sim.launch.py.
home: dock
places:
  dock: [-2.0, -0.5, 0.0]
  north: [0.55, 1.75]
  south: [0.55, -1.75]
  east: [1.9, 0.55]
  shelf: [-0.55, 0.55]
  bench: [0.55, -0.55]
  corner: [-1.6, 1.5]
items:
  cup: shelf
max_tour_length: 20
capacity: 2
