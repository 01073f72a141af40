version: 1
home: dock
places:
  dock: [0.0, 0.0, 0.0]
  ward: [6.0, 8.0, 1.57]
  lab: {x: 6.0, y: 0.0}
items: {sample: ward}
max_tour_length: 60
battery_capacity: 20
energy_per_metre: 0.1
energy_reserve: 2
depot_time: 30
robot_radius: 0.3
