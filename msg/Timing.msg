# What msg/Waypoint has no room for. Times are seconds from the start.
float64 wait            # until the work may begin, or at a dock beyond what charging takes
float64 departure_time
float64 lateness
float64 charged         # Wh added here
string note             # why the robot waits or charges here, or that it is late
float64 delay           # s that speed limits add to the leg that ends here
Location[] via          # on a route graph, the corners of that leg's lanes
