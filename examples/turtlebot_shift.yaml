# A TurtleBot 3 Burger in the middle of its shift. docs/limits.md walks through the result.
home: dock
places:
  dock: [1.2, 6.0]
  kitchen: [1.6, 9.2]
  library: [7.2, 9.0]
  lab: [18.6, 9.0]
  printer: [4.9, 3.6]
  office: [13.4, 3.4]
  store: [18.6, 1.4]
map: ../tpg_ros/cli/demo/office.yaml

# The limits on each subtour.
max_tour_length: 80           # m of odometry before the position must be reset at the dock
max_tour_duration: 900        # s
battery_capacity: 19.98       # Wh: 11.1 V times 1.8 Ah
capacity: 3                   # parcels on the tray

# How the robot spends them.
speed: 0.22
service_time: 20
depot_time: 600
energy_per_metre: 0.012
carry_energy_per_metre: 0.003
energy_per_task: 0.05
energy_reserve: 7             # Wh. The firmware cuts the motors at 28%, which is 5.6 Wh

# Where it stands now.
start: [12.0, 6.0]
remaining_energy: 7.45

tasks:
  - {id: held, bring: book, to: library, on_board: true}
  - {id: mail, distribute: letters, to: printer, on_board: true}
  - {id: toner, distribute: toner, to: office, load: 2}
  - {id: milk, distribute: milk, to: kitchen, load: 2}
  - {id: parts, bring: gearbox, from: store, to: lab, service_time: 60}
  - {id: paper, distribute: paper, to: printer, load: 5}
