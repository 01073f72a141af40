map: office.yaml
home: dock
places:
  dock: [1.2, 6.0, 0.0]
  kitchen: [1.6, 9.2]
  coffee machine: [4.8, 10.6, 1.57]
  meeting room: [11.8, 10.8]
  library: [7.2, 9.0]
  lab: [18.6, 9.0]
  test bench: [15.0, 10.8]
  reception: [2.0, 1.2]
  printer: [4.9, 3.6]
  office 1: [9.4, 1.2]
  office 2: [13.4, 3.4]
  store: [18.6, 1.4]
  east door: [19.0, 6.0]
items:
  stapler: reception
max_tour_length: 70
