map: wards.yaml
places:
  pharmacy: [4.0, 17.5, 0.0]
  ward 1: [17.0, 21.5]
  ward 2: [30.0, 21.5]
  ward 3: [42.0, 21.5]
  lab: [54.0, 21.5]
  reception: [5.0, 5.0]
  linen: [16.0, 7.0]
  sterile store: [31.0, 5.5]
  east bay: [43.0, 8.5, -1.57]
  theatre: [54.0, 6.0]
  bay 1: [4.0, 24.0, 0.0]
  bay 2: [8.0, 24.0, 0.0]

start_time: "09:00"
objective: waiting
speed: 0.6
service_time: 40
carry_slots: 3

battery_capacity: 30
energy_reserve: 6
energy_per_metre: 0.1
idle_power: 15
charge_power: 200
chargers: [east bay]

robots:
  - {name: ant, home: pharmacy, skills: [arm]}
  - {name: bee, home: bay 1}
  - {name: cat, home: bay 2, speed: 0.9, carry_slots: 1}
