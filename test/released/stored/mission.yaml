version: 1
capacity: 2
speed: 0.5
tasks:
  - {id: a, bring: sample, to: lab, service_time: 9}
  - {id: b, distribute: mail, to: [3.0, 4.0], load: 2}
  - MOVE TO (3, 0) PLEASE
